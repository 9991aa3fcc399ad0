package org.sparkmolap.phi.exec;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.ExactlySized;
import org.sparkmolap.base.plan.LeafExec;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.join.filter.FilteredScan;
import org.sparkmolap.join.filter.Inbox;
import org.sparkmolap.read.ContainerScan;
import org.sparkmolap.read.ScanMetric;
import scala.collection.immutable.Map;
import scala.collection.immutable.Seq;

/** The physical form of a {@link BucketScan}. */
public final class BucketScanExec extends LeafExec implements FilteredScan, ExactlySized {
  private static final long serialVersionUID = 1L;

  private final transient BucketSource source;
  private final Seq<Attribute> output;
  private final StructType columns;
  private final Inbox inbox = new Inbox();
  private @Nullable Map<String, SQLMetric> metrics;

  public BucketScanExec(BucketSource source, Seq<Attribute> output, StructType columns) {
    this.source = source;
    this.output = output;
    this.columns = columns;
  }

  @Override
  public List<?> arguments() {
    return Arrays.asList(source, output, columns);
  }

  @Override
  public String nodeName() {
    return "MolapBucketScan";
  }

  @Override
  public scala.collection.Iterator<Object> stringArgs() {
    return Seqs.<Object>of(source + " PushedFilters: " + source.filters(), output).iterator();
  }

  @Override
  public String verboseStringWithOperatorId() {
    return super.verboseStringWithOperatorId().stripTrailing() + "\nRole: " + source + "\n";
  }

  @Override
  public Seq<Attribute> output() {
    return output;
  }

  @Override
  public Partitioning outputPartitioning() {
    return new UnknownPartitioning(source.buckets());
  }

  @Override
  public synchronized Map<String, SQLMetric> metrics() {
    if (metrics == null) {
      HashMap<String, SQLMetric> all = new HashMap<>();
      all.put(BucketRDD.ROWS, SQLMetrics.createMetric(sparkContext(), "number of output rows"));
      for (ScanMetric metric : ScanMetric.values()) {
        all.put(metric.key(), SQLMetrics.createMetric(sparkContext(), metric.description()));
      }
      metrics = Seqs.from(all);
    }
    return metrics;
  }

  @Override
  public Inbox inbox() {
    return inbox;
  }

  @Override
  public boolean supportsColumnar() {
    return true;
  }

  @Override
  public RDD<ColumnarBatch> doExecuteColumnar() {
    ContainerScan scan =
        ContainerScan.of(session(), source.settings(), source.files(), columns, source.filters());

    return new BucketRDD(sparkContext(), source, scan, inbox, metrics());
  }

  @Override
  public RDD<InternalRow> doExecute() {
    throw new UnsupportedOperationException("The scan is always columnar");
  }
}
