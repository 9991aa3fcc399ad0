package org.sparkmolap.join;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.AttributeSet$;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.optimizer.BuildSide;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.physical.Distribution;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.joins.ShuffledJoin;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.BinaryExec;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;
import scala.collection.Iterator;
import scala.collection.immutable.Seq;

/** An equi-join by hashing that moves what does not fit in memory to disk. It keeps no order. */
public final class DestageHashJoinExec extends BinaryExec implements ShuffledJoin {
  private static final long serialVersionUID = 1L;

  /** The slots that generated methods need beside the probe columns. */
  private static final int EXTRA_PARAMETER_SLOTS = 4;

  /** Why equal keys are in the same partition of both sides. */
  public enum Inputs {
    /** Both are distributed by the keys. */
    SHUFFLED,
    /** As before, but adaptive execution has split skewed partitions and copied their partners. */
    SKEW_SPLIT,
    /** The planner vouches for it. */
    BUCKET_LOCAL
  }

  private final Seq<Expression> leftKeys;
  private final Seq<Expression> rightKeys;
  private final JoinType joinType;
  private final BuildSide buildSide;
  private final Option<Expression> condition;
  private final Inputs inputs;
  private @Nullable JoinMetrics joinMetrics;
  private transient @Nullable ProbeCode code;

  /** For Spark's copying. The child on the build side must be a {@link DestageBuildExec}. */
  public DestageHashJoinExec(
      Seq<Expression> leftKeys,
      Seq<Expression> rightKeys,
      JoinType joinType,
      BuildSide buildSide,
      Option<Expression> condition,
      Inputs inputs,
      SparkPlan left,
      SparkPlan right) {
    super(left, right);
    this.leftKeys = leftKeys;
    this.rightKeys = rightKeys;
    this.joinType = joinType;
    this.buildSide = buildSide;
    this.condition = condition;
    this.inputs = inputs;
  }

  /** Whether there is a destaging join of this type. Either side may be its build side. */
  public static boolean supports(JoinType joinType) {
    return JoinRoles.supports(joinType);
  }

  /**
   * Joins each partition of one child with the same partition of the other, which must have equally
   * many. It asks for no distribution, and reports unknown partitioning.
   */
  public static DestageHashJoinExec bucketLocal(
      JoinType joinType,
      Seq<Expression> leftKeys,
      Seq<Expression> rightKeys,
      BuildSide buildSide,
      Option<Expression> condition,
      SparkPlan left,
      SparkPlan right) {
    return create(
        leftKeys, rightKeys, joinType, buildSide, condition, Inputs.BUCKET_LOCAL, left, right);
  }

  static DestageHashJoinExec replacing(
      ShuffledJoin join, BuildSide buildSide, SparkPlan left, SparkPlan right) {
    Inputs inputs = join.isSkewJoin() ? Inputs.SKEW_SPLIT : Inputs.SHUFFLED;
    return create(
        join.leftKeys(),
        join.rightKeys(),
        join.joinType(),
        buildSide,
        join.condition(),
        inputs,
        left,
        right);
  }

  private static DestageHashJoinExec create(
      Seq<Expression> leftKeys,
      Seq<Expression> rightKeys,
      JoinType joinType,
      BuildSide buildSide,
      Option<Expression> condition,
      Inputs inputs,
      SparkPlan left,
      SparkPlan right) {
    boolean buildsLeft = buildSide instanceof BuildLeft$;
    return new DestageHashJoinExec(
        leftKeys,
        rightKeys,
        joinType,
        buildSide,
        condition,
        inputs,
        buildsLeft ? new DestageBuildExec(left) : left,
        buildsLeft ? right : new DestageBuildExec(right));
  }

  @Override
  public List<?> arguments() {
    return List.of(leftKeys, rightKeys, joinType, buildSide, condition, inputs);
  }

  @Override
  public Seq<Expression> leftKeys() {
    return leftKeys;
  }

  @Override
  public Seq<Expression> rightKeys() {
    return rightKeys;
  }

  @Override
  public JoinType joinType() {
    return joinType;
  }

  @Override
  public Option<Expression> condition() {
    return condition;
  }

  @Override
  public boolean isSkewJoin() {
    return inputs == Inputs.SKEW_SPLIT;
  }

  public boolean buildsLeft() {
    return buildSide instanceof BuildLeft$;
  }

  @Override
  public Seq<Attribute> output() {
    return ShuffledJoin.super.output();
  }

  @Override
  public Partitioning outputPartitioning() {
    return inputs == Inputs.BUCKET_LOCAL
        ? new UnknownPartitioning(left().outputPartitioning().numPartitions())
        : ShuffledJoin.super.outputPartitioning();
  }

  @Override
  public Seq<Distribution> requiredChildDistribution() {
    return inputs == Inputs.BUCKET_LOCAL
        ? super.requiredChildDistribution()
        : ShuffledJoin.super.requiredChildDistribution();
  }

  /**
   * How ShuffledJoin reaches this class's parent. scalac would write it, and javac cannot see it.
   */
  public String org$apache$spark$sql$execution$joins$ShuffledJoin$$super$nodeName() {
    return super.nodeName();
  }

  /** Likewise. */
  public Iterator<Object> org$apache$spark$sql$execution$joins$ShuffledJoin$$super$stringArgs() {
    return super.stringArgs();
  }

  @Override
  public String verboseStringWithOperatorId() {
    return ShuffledJoin.super.verboseStringWithOperatorId();
  }

  @Override
  public scala.collection.immutable.Map<String, SQLMetric> metrics() {
    return joinMetrics().asMap();
  }

  @Override
  public RDD<InternalRow> doExecute() {
    JoinSpec spec = spec();
    return probeChild()
        .execute()
        .zipPartitions(
            tables(spec),
            JoinedRows.factory(spec, roles(), buildsLeft()),
            JoinInputs.ROWS,
            JoinInputs.ROWS);
  }

  @Override
  public boolean supportCodegen() {
    Seq<Expression> probeColumns =
        Seqs.map(probeChild().output(), column -> column.withNullability(true));
    return CodeGenerator.isValidParamLength(
        CodeGenerator.calculateParamLength(probeColumns) + EXTRA_PARAMETER_SLOTS);
  }

  @Override
  public Seq<RDD<InternalRow>> inputRDDs() {
    List<RDD<InternalRow>> rdds = new ArrayList<>(Seqs.list(probeCodegen().inputRDDs()));
    rdds.set(0, JoinInputs.zip(rdds.get(0), tables(spec())));
    return Seqs.from(rdds);
  }

  @Override
  public String doProduce(CodegenContext ctx) {
    code = new ProbeCode(this, ctx, spec());
    return code.produce(probeCodegen());
  }

  @Override
  public String doConsume(CodegenContext ctx, Seq<ExprCode> input, ExprCode row) {
    return Objects.requireNonNull(code).consume(input);
  }

  @Override
  public AttributeSet usedInputs() {
    return AttributeSet$.MODULE$.empty();
  }

  @Override
  public boolean needCopyResult() {
    JoinRoles roles = roles();
    return roles.returnsPairs() || (roles.returnsProbeColumns() && probeCodegen().needCopyResult());
  }

  @Override
  public boolean canCheckLimitNotReached() {
    return true;
  }

  JoinRoles roles() {
    return JoinRoles.of(joinType, buildsLeft());
  }

  private RDD<InternalRow> tables(JoinSpec spec) {
    List<KeySource> keys =
        JoinSettings.filtersByKeys(conf()) ? KeySource.of(spec, probeChild()) : List.of();
    return TableBuilderExec.build(spec, keys, buildChild());
  }

  private JoinSpec spec() {
    return JoinSpec.of(
        roles(),
        new JoinSpec.Input(
            Seqs.list(probeChild().output()), Seqs.list(buildsLeft() ? rightKeys : leftKeys)),
        new JoinSpec.Input(
            Seqs.list(buildChild().output()), Seqs.list(buildsLeft() ? leftKeys : rightKeys)),
        Seqs.optional(condition),
        JoinSettings.maxMemory(conf()),
        joinMetrics());
  }

  private synchronized JoinMetrics joinMetrics() {
    if (joinMetrics == null) {
      joinMetrics = new JoinMetrics(sparkContext());
    }
    return joinMetrics;
  }

  private SparkPlan buildChild() {
    return buildsLeft() ? left() : right();
  }

  private SparkPlan probeChild() {
    return buildsLeft() ? right() : left();
  }

  private CodegenSupport probeCodegen() {
    return (CodegenSupport) probeChild();
  }
}
