package org.sparkmolap.aggregate;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.AttributeSet$;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.plans.physical.Distribution;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.Transparent;
import org.sparkmolap.base.plan.UnaryExec;
import scala.collection.Iterator;
import scala.collection.immutable.Seq;

/**
 * A hash aggregate whose keys and states are longs. It runs only as generated code. In all else,
 * from its partitioning to its canonical form, it is the operators that it replaced, and they run
 * if Spark gives up generating the stage.
 */
public final class MolapAggregateExec extends UnaryExec implements CodegenSupport, Transparent {
  private static final long serialVersionUID = 1L;

  static final String OUTPUT_ROWS = "numOutputRows";
  static final String BATCHED_ROWS = "batchedRows";
  static final String PEAK_MEMORY = "peakMemory";
  static final String SPILL_SIZE = "spillSize";

  private final Seq<NamedExpression> keys;
  private final Seq<AggregateExpression> functions;
  private final Seq<NamedExpression> results;
  private final Replaced replaced;
  private scala.collection.immutable.@Nullable Map<String, SQLMetric> metrics;
  private transient @Nullable AggregateCode code;

  /** The expressions repeat those of {@code replaced}, so that Spark finds their subqueries. */
  public MolapAggregateExec(
      Seq<NamedExpression> keys,
      Seq<AggregateExpression> functions,
      Seq<NamedExpression> results,
      Replaced replaced,
      SparkPlan child) {
    super(child);
    this.keys = keys;
    this.functions = functions;
    this.results = results;
    this.replaced = replaced;
  }

  static MolapAggregateExec of(Replaced replaced) {
    return new MolapAggregateExec(
        replaced.first().groupingExpressions(),
        replaced.first().aggregateExpressions(),
        replaced.last().resultExpressions(),
        replaced,
        replaced.first().child());
  }

  Seq<NamedExpression> keys() {
    return keys;
  }

  Seq<AggregateExpression> functions() {
    return functions;
  }

  Seq<NamedExpression> results() {
    return results;
  }

  Replaced replaced() {
    return replaced;
  }

  @Override
  public List<?> arguments() {
    return List.of(keys, functions, results, replaced);
  }

  @Override
  public Seq<Attribute> output() {
    return Seqs.map(results, NamedExpression::toAttribute);
  }

  @Override
  public AttributeSet producedAttributes() {
    return replaced.first().producedAttributes().$plus$plus(replaced.last().producedAttributes());
  }

  @Override
  public Partitioning outputPartitioning() {
    return replaced.last().outputPartitioning();
  }

  @Override
  public Seq<Distribution> requiredChildDistribution() {
    return replaced.first().requiredChildDistribution();
  }

  @Override
  public SparkPlan doCanonicalize() {
    return equivalent().canonicalized();
  }

  @Override
  public SparkPlan equivalent() {
    return replaced.over(child());
  }

  @Override
  public RDD<InternalRow> doExecute() {
    return equivalent().execute();
  }

  @Override
  public synchronized scala.collection.immutable.Map<String, SQLMetric> metrics() {
    if (metrics == null) {
      metrics =
          Seqs.from(
              Map.of(
                  OUTPUT_ROWS,
                  SQLMetrics.createMetric(sparkContext(), "number of output rows"),
                  BATCHED_ROWS,
                  SQLMetrics.createMetric(sparkContext(), "input rows taken in batches"),
                  PEAK_MEMORY,
                  SQLMetrics.createSizeMetric(sparkContext(), "peak memory", -1),
                  SPILL_SIZE,
                  SQLMetrics.createSizeMetric(sparkContext(), "spill size", -1)));
    }
    return metrics;
  }

  @Override
  public Iterator<Object> stringArgs() {
    String arguments =
        "keys=%s, functions=%s%s"
            .formatted(
                keys.mkString("[", ", ", "]"),
                replaced.last().aggregateExpressions().mkString("[", ", ", "]"),
                replaced.isFused() ? ", fused" : "");
    return Seqs.<Object>of(arguments).iterator();
  }

  @Override
  public Seq<RDD<InternalRow>> inputRDDs() {
    return ((CodegenSupport) child()).inputRDDs();
  }

  @Override
  public String doProduce(CodegenContext ctx) {
    code = new AggregateCode(this, ctx);
    try {
      return code.produce();
    } finally {
      code = null;
    }
  }

  @Override
  public String doConsume(CodegenContext ctx, Seq<ExprCode> input, ExprCode row) {
    return Objects.requireNonNull(code).consume(Seqs.list(input));
  }

  /** None, or Spark would move the update to a method of its own, away from the input's loop. */
  @Override
  public AttributeSet usedInputs() {
    return AttributeSet$.MODULE$.empty();
  }

  // Only while it bypasses does the operator give rows before it has read all of its input.

  @Override
  public boolean needCopyResult() {
    return replaced.mayBypass() && ((CodegenSupport) child()).needCopyResult();
  }

  @Override
  public boolean needStopCheck() {
    return replaced.mayBypass() && Objects.requireNonNull(parent()).needStopCheck();
  }

  @Override
  public Seq<String> limitNotReachedChecks() {
    return Seqs.of();
  }

  @Override
  public boolean canCheckLimitNotReached() {
    return true;
  }
}
