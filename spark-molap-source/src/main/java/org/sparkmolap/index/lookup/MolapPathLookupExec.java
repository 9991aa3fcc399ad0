package org.sparkmolap.index.lookup;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.sparkmolap.base.plan.LeafExec;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.ScanMetric;
import scala.collection.immutable.Seq;

/** Returns the rows that the driver has found. Collecting them runs no job. */
public final class MolapPathLookupExec extends LeafExec {
  private static final long serialVersionUID = 1;
  private static final int ROWS_PER_TASK = 10_000;

  private final Seq<Attribute> output;
  private final transient FoundKeys.Finding finding;
  private final LookupMetrics metrics =
      new LookupMetrics(
          List.of(
              ScanMetric.CONTAINERS_READ, ScanMetric.CONTAINERS_SKIPPED, ScanMetric.BYTES_READ));

  public MolapPathLookupExec(Seq<Attribute> output, FoundKeys.Finding finding) {
    this.output = output;
    this.finding = finding;
  }

  @Override
  public List<?> arguments() {
    return Arrays.asList(output, finding);
  }

  @Override
  public Seq<Attribute> output() {
    return output;
  }

  @Override
  public scala.collection.immutable.Map<String, SQLMetric> metrics() {
    return Seqs.from(metrics.byName(sparkContext()));
  }

  @Override
  public InternalRow[] executeCollect() {
    return executeTake(Integer.MAX_VALUE);
  }

  @Override
  public InternalRow[] executeTake(int limit) {
    UnsafeProjection projection = UnsafeProjection.create(schema());
    InternalRow[] rows =
        finding.rows().stream()
            .limit(limit)
            .map(row -> projection.apply(row).copy())
            .toArray(InternalRow[]::new);
    report(rows.length);
    return rows;
  }

  @Override
  public RDD<InternalRow> doExecute() {
    List<InternalRow> rows = List.of(executeCollect());
    return JavaSparkContext.fromSparkContext(sparkContext())
        .parallelize(rows, 1 + rows.size() / ROWS_PER_TASK)
        .rdd();
  }

  private void report(long rows) {
    Map<String, SQLMetric> meters = metrics.byName(sparkContext());
    requireNonNull(meters.get(LookupMetrics.ROWS)).set(rows);
    finding.metrics().forEach((kind, amount) -> requireNonNull(meters.get(kind.key())).set(amount));
    SQLMetrics.postDriverMetricUpdates(
        sparkContext(),
        sparkContext().getLocalProperty(SQLExecution.EXECUTION_ID_KEY()),
        Seqs.from(meters.values()));
  }
}
