package org.sparkmolap.index.lookup;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.base.plan.UnaryLogical;
import org.sparkmolap.table.FileSet;
import scala.collection.immutable.Seq;
import scala.math.BigInt;

/** One level of a look-up on the executors. {@link MolapLevelProbeExec} describes its input. */
public final class LevelProbe extends UnaryLogical {
  private static final long serialVersionUID = 1;

  private final Seq<Attribute> output;
  private final String step;
  private final transient FileSet level;

  public LevelProbe(Seq<Attribute> output, String step, FileSet level, LogicalPlan child) {
    super(child);
    this.output = output;
    this.step = step;
    this.level = level;
  }

  SparkPlan plan(SparkPlan input) {
    return new MolapLevelProbeExec(output, step, level, input);
  }

  @Override
  public List<?> arguments() {
    return List.of(output, step, level);
  }

  @Override
  public Seq<Attribute> output() {
    return output;
  }

  @Override
  public AttributeSet producedAttributes() {
    return outputSet();
  }

  @Override
  public AttributeSet references() {
    return child().outputSet();
  }

  /** One key may have every entry, so a small input is no reason to broadcast the output. */
  @Override
  public Statistics stats() {
    long text =
        Stream.of(level.schema().fields())
            .skip(1)
            .mapToLong(owner -> level.summary(owner).bytes())
            .sum();
    return FoundKeys.sized(
        output, level.rows(), child().stats().sizeInBytes().$plus(BigInt.apply(text)));
  }
}
