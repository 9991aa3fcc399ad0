package org.sparkmolap.phi.exec;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.AttributeSet$;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.plans.physical.ClusteredDistribution;
import org.apache.spark.sql.catalyst.plans.physical.Distribution;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeLike;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.Transparent;
import org.sparkmolap.base.plan.UnaryExec;
import org.sparkmolap.error.SourceError;
import scala.collection.immutable.Seq;

/** Passes rows through, and reports the partitioning that a {@link Clustered} states. */
public final class ClusteredExec extends UnaryExec implements CodegenSupport, Transparent {
  private static final long serialVersionUID = 1L;

  private final Seq<Attribute> keys;
  private final int buckets;

  /** Unlike a hash partitioning, this does not tell Spark which bucket a key is in. */
  private record ByBucket(List<Attribute> keys, int numPartitions)
      implements Partitioning, Serializable {
    @Override
    public boolean satisfies0(Distribution required) {
      return required instanceof ClusteredDistribution clustered
          ? keys.stream()
              .allMatch(key -> Seqs.stream(clustered.clustering()).anyMatch(key::semanticEquals))
          : Partitioning.super.satisfies0(required);
    }
  }

  public ClusteredExec(Seq<Attribute> keys, int buckets, SparkPlan child) {
    super(child);
    this.keys = keys;
    this.buckets = buckets;
  }

  @Override
  public List<?> arguments() {
    return List.of(keys, buckets);
  }

  @Override
  public String nodeName() {
    return keys.isEmpty() ? "MolapBuckets" : "MolapBucketsBy";
  }

  @Override
  public Seq<Attribute> output() {
    return child().output();
  }

  @Override
  public Partitioning outputPartitioning() {
    return keys.isEmpty()
        ? new UnknownPartitioning(buckets)
        : new ByBucket(Seqs.list(keys), buckets);
  }

  @Override
  public Seq<SortOrder> outputOrdering() {
    return child().outputOrdering();
  }

  @Override
  public SparkPlan equivalent() {
    return child();
  }

  @Override
  public RDD<InternalRow> doExecute() {
    checkStillInBuckets();
    return child().execute();
  }

  @Override
  public Seq<RDD<InternalRow>> inputRDDs() {
    checkStillInBuckets();
    return ((CodegenSupport) child()).inputRDDs();
  }

  @Override
  public String doProduce(CodegenContext context) {
    return ((CodegenSupport) child()).produce(context, this);
  }

  @Override
  public String doConsume(CodegenContext context, Seq<ExprCode> input, ExprCode row) {
    return consume(context, input, null);
  }

  @Override
  public AttributeSet usedInputs() {
    return AttributeSet$.MODULE$.empty();
  }

  /** Had Spark shuffled below the operator after all, a join above would silently lose rows. */
  private void checkStillInBuckets() {
    SparkPlan node = child();
    while (keys.isEmpty() && !(node instanceof ClusteredExec)) {
      if (node instanceof ShuffleExchangeLike || node.children().size() != 1) {
        throw SourceError.NODE_MOVES_BUCKETS.with(node.nodeName()).illegalState();
      }
      node = node.children().head();
    }
  }
}
