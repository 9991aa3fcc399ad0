package org.sparkmolap.index.lookup;

import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.analysis.MultiInstanceRelation;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.sparkmolap.base.plan.LeafLogical;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.index.PathIndex;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.StoredInput;
import scala.collection.immutable.Seq;
import scala.math.BigInt;

/**
 * A look-up that {@link ResolveLookups} has yet to run or plan. What it seeks is an ordinary
 * condition, so Spark itself coerces, pads and folds the values as it would in a WHERE clause.
 */
public final class PathLookup extends LeafLogical implements MultiInstanceRelation, StoredInput {
  private static final long serialVersionUID = 1;

  /**
   * @param versions of the path's tables when the query was analyzed. They keep a cached answer
   *     from serving a look-up that is made after a change.
   */
  public record Target(PathIndex index, List<Path> folders, List<DataVersion> versions) {
    @Override
    public String toString() {
      return index.toString();
    }
  }

  private final transient Target target;
  private final Seq<Attribute> output;
  private final Attribute value;
  private final Expression condition;

  public PathLookup(Target target, Seq<Attribute> output, Attribute value, Expression condition) {
    this.target = target;
    this.output = output;
    this.value = value;
    this.condition = condition;
  }

  PathIndex index() {
    return target.index();
  }

  @Override
  public List<Path> folders() {
    return target.folders();
  }

  /** Stands for a value at the end of the path. */
  Attribute value() {
    return value;
  }

  Expression condition() {
    return condition;
  }

  @Override
  public List<?> arguments() {
    return List.of(target, output, value, condition);
  }

  @Override
  public Seq<Attribute> output() {
    return output;
  }

  @Override
  public AttributeSet producedAttributes() {
    return outputSet().$plus$plus(AttributeSet.apply(value));
  }

  @Override
  public LogicalPlan newInstance() {
    return new PathLookup(target, Seqs.map(output, Attribute::newInstance), value, condition);
  }

  /** Spark renumbers the attributes that a node lists, but not those inside its condition. */
  @Override
  public LogicalPlan doCanonicalize() {
    Expression positional =
        LookupKeys.over(condition, new BoundReference(0, value.dataType(), false));
    return condition.references().isEmpty()
        ? super.doCanonicalize()
        : new PathLookup(target, output, value, positional).canonicalized();
  }

  @Override
  public Statistics computeStats() {
    return FoundKeys.sized(output, 0, BigInt.apply(conf().defaultSizeInBytes()));
  }
}
