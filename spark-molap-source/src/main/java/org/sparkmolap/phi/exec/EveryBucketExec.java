package org.sparkmolap.phi.exec;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.Dependency;
import org.apache.spark.Partition;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.physical.BroadcastDistribution;
import org.apache.spark.sql.catalyst.plans.physical.Distribution;
import org.apache.spark.sql.catalyst.plans.physical.IdentityBroadcastMode$;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.UnaryExec;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/** The physical form of an {@link EveryBucket}. */
public final class EveryBucketExec extends UnaryExec {
  private static final long serialVersionUID = 1L;

  private final int buckets;

  public EveryBucketExec(int buckets, SparkPlan child) {
    super(child);
    this.buckets = buckets;
  }

  @Override
  public List<?> arguments() {
    return List.of(buckets);
  }

  @Override
  public String nodeName() {
    return "MolapEveryBucket";
  }

  @Override
  public Seq<Attribute> output() {
    return child().output();
  }

  @Override
  public Partitioning outputPartitioning() {
    return new UnknownPartitioning(buckets);
  }

  @Override
  public Seq<Distribution> requiredChildDistribution() {
    return Seqs.of(new BroadcastDistribution(IdentityBroadcastMode$.MODULE$));
  }

  @Override
  public RDD<InternalRow> doExecute() {
    return new Copies(sparkContext(), buckets, child().executeBroadcast());
  }

  private record Bucket(int index) implements Partition {}

  private static final class Copies extends RDD<InternalRow> {
    private static final long serialVersionUID = 1L;

    private final int buckets;
    private final Broadcast<InternalRow[]> rows;

    Copies(SparkContext context, int buckets, Broadcast<InternalRow[]> rows) {
      super(context, Seqs.<Dependency<?>>of(), ClassTag.apply(InternalRow.class));
      this.buckets = buckets;
      this.rows = rows;
    }

    @Override
    public Partition[] getPartitions() {
      return IntStream.range(0, buckets).mapToObj(Bucket::new).toArray(Partition[]::new);
    }

    @Override
    public scala.collection.Iterator<InternalRow> compute(Partition partition, TaskContext task) {
      return CollectionConverters.asScala(Arrays.asList(rows.value()).iterator());
    }
  }
}
