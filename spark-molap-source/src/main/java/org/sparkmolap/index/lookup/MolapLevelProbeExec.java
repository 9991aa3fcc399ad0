package org.sparkmolap.index.lookup;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Ascending$;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.SortOrder$;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.TaskCompletionListener;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.UnaryExec;
import org.sparkmolap.read.ScanMetric;
import org.sparkmolap.table.FileSet;
import scala.collection.immutable.Seq;

/**
 * Returns the owners of some keys, from a level and from the entries that it lacks.
 *
 * <p>An input row is an entry, a BOOLEAN and the key's partition. If the BOOLEAN is false the key
 * is sought and the owner means nothing; if true, the entry is of an appended row. All rows of a
 * partition come to one task.
 */
public final class MolapLevelProbeExec extends UnaryExec {
  private static final long serialVersionUID = 1;

  private final Seq<Attribute> output;
  private final String step;
  private final transient FileSet level;
  private final LookupMetrics metrics =
      new LookupMetrics(List.of(ScanMetric.CONTAINERS_READ, ScanMetric.BYTES_READ));

  public MolapLevelProbeExec(Seq<Attribute> output, String step, FileSet level, SparkPlan child) {
    super(child);
    this.output = output;
    this.step = step;
    this.level = level;
  }

  @Override
  public List<?> arguments() {
    return Arrays.asList(output, step, level);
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
  public scala.collection.immutable.Map<String, SQLMetric> metrics() {
    return Seqs.from(metrics.byName(sparkContext()));
  }

  @Override
  public Seq<Seq<SortOrder>> requiredChildOrdering() {
    Seq<Attribute> input = child().output();
    Stream<Attribute> columns =
        Stream.of(input.last(), input.head(), input.apply(input.size() - 2));
    Seq<SortOrder> order =
        Seqs.from(
            columns
                .map(by -> SortOrder$.MODULE$.apply(by, Ascending$.MODULE$, Seqs.of()))
                .toList());
    return Seqs.from(List.of(order));
  }

  @Override
  public RDD<InternalRow> doExecute() {
    LevelReader reader = new LevelReader(session(), level);
    StructType entry = level.schema();
    Map<String, SQLMetric> meters = metrics.byName(sparkContext());
    return child()
        .execute()
        .toJavaRDD()
        .mapPartitions(
            input -> {
              Probe probe = new Probe(input, entry, reader, meters);
              TaskContext.get()
                  .addTaskCompletionListener((TaskCompletionListener) task -> probe.close());
              return probe;
            })
        .rdd();
  }
}
