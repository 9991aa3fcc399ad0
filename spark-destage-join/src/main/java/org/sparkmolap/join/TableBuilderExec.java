package org.sparkmolap.join;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.sparkmolap.base.codegen.MethodCode;
import org.sparkmolap.base.codegen.Variables;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.UnaryExec;
import org.sparkmolap.join.runtime.DestagingJoin;
import org.sparkmolap.join.runtime.table.BuildTable;
import scala.Function2;
import scala.collection.Iterator;
import scala.collection.immutable.Seq;

/**
 * Fills a join's table from the build side. It exists only while the join executes, so that no rule
 * ever sees it: each of its partitions is not rows, but one row that holds the built join.
 *
 * <p>Where the build side ends in generated code, this node joins that code, and rows go into the
 * table with no iterator and no buffer in between.
 */
public final class TableBuilderExec extends UnaryExec implements CodegenSupport {
  private static final long serialVersionUID = 1L;

  private final JoinSpec spec;
  private final Ending ending;
  private transient String table = "";

  /** What follows a build side's last row. Generated code calls it. */
  public record Ending(List<KeySource> keys) implements Serializable {
    public InternalRow finish(DestagingJoin join, int partition) {
      join.endBuild();
      keys.forEach(key -> key.send(join.table(), partition));
      return new GenericInternalRow(new Object[] {join});
    }
  }

  public TableBuilderExec(JoinSpec spec, Ending ending, SparkPlan child) {
    super(child);
    this.spec = spec;
    this.ending = ending;
  }

  /** The built join of each partition, which {@link #unwrap} takes out. */
  static RDD<InternalRow> build(JoinSpec spec, List<KeySource> keys, SparkPlan buildSide) {
    // A new node belongs to the thread's active session, and Dataset.rdd need not set one.
    return buildSide.session().withActive(() -> plan(spec, new Ending(keys), buildSide)).execute();
  }

  private static SparkPlan plan(JoinSpec spec, Ending ending, SparkPlan buildSide) {
    SparkPlan plan = buildSide;
    while (plan instanceof InputAdapter || plan instanceof DestageBuildExec) {
      plan = plan.children().head();
    }
    boolean needsRow = spec.build().word().exists(CodegenFallback.class::isInstance);
    if (plan instanceof WholeStageCodegenExec stage && !needsRow) {
      return stage.withNewChildren(Seqs.of(new TableBuilderExec(spec, ending, stage.child())));
    }
    return new TableBuilderExec(spec, ending, plan);
  }

  /** Reads the build side. */
  static DestagingJoin unwrap(Iterator<InternalRow> partition) {
    if (!partition.hasNext()) {
      throw new IllegalStateException("The build side has made no table");
    }
    return (DestagingJoin) ((GenericInternalRow) partition.next()).values()[0];
  }

  @Override
  public List<?> arguments() {
    return List.of(spec, ending);
  }

  @Override
  public Seq<Attribute> output() {
    return child().output();
  }

  @Override
  public RDD<InternalRow> doExecute() {
    return child()
        .execute()
        .mapPartitionsWithIndex(new FromRows(spec, ending), false, JoinInputs.ROWS);
  }

  private record FromRows(JoinSpec spec, Ending ending)
      implements Function2<Object, Iterator<InternalRow>, Iterator<InternalRow>>, Serializable {
    @Override
    public Iterator<InternalRow> apply(Object partition, Iterator<InternalRow> rows) {
      return scala.collection.Iterator$.MODULE$.fill(1, () -> build((int) partition, rows));
    }

    private InternalRow build(int partition, Iterator<InternalRow> rows) {
      DestagingJoin join = spec.open(partition);
      BuildTable table = join.table();
      UnsafeProjection wordOf = spec.build().wordProjection(partition);
      while (rows.hasNext()) {
        UnsafeRow row = (UnsafeRow) rows.next();
        UnsafeRow word = wordOf.apply(row);
        if (word.isNullAt(0)) {
          if (spec.shape().buildFate().keeps(false)) {
            table.addKeyless(row);
          }
        } else if (spec.keysOnly()) {
          table.addKey(word.getLong(0));
        } else {
          table.add(word.getLong(0), row);
        }
      }
      return ending.finish(join, partition);
    }
  }

  @Override
  public Seq<RDD<InternalRow>> inputRDDs() {
    return ((CodegenSupport) child()).inputRDDs();
  }

  @Override
  public String doProduce(CodegenContext ctx) {
    table = MethodCode.field(ctx, BuildTable.class, "table");
    String specTerm = ctx.addReferenceObj("spec", spec, null);
    String join = ctx.freshName("join");
    String fill =
        MethodCode.define(ctx, "fill", List.of(), ((CodegenSupport) child()).produce(ctx, this));
    return """
        if (%1$s == null) {
          %2$s %3$s = %4$s.open(partitionIndex);
          %1$s = %3$s.table();
          %5$s();
          append(%6$s.finish(%3$s, partitionIndex));
        }
        """
        .formatted(
            table,
            DestagingJoin.class.getName(),
            join,
            specTerm,
            fill,
            ctx.addReferenceObj("ending", ending, Ending.class.getCanonicalName()));
  }

  @Override
  public String doConsume(CodegenContext ctx, Seq<ExprCode> input, ExprCode unused) {
    Variables columns = new Variables(spec.build().columns(), Seqs.list(input));
    ExprCode word = columns.compute(ctx, this, spec.build().word());
    if (spec.keysOnly()) {
      return "%s\nif (!%s) %s.addKey(%s);"
          .formatted(word.code(), word.isNull(), table, word.value());
    }
    String evaluate = columns.evaluate(this);
    ExprCode row = columns.toRow(ctx);
    return """
        %1$s
        if (%2$s || !%3$s) {
          %4$s
          %5$s
          if (%3$s) %6$s.addKeyless(%7$s); else %6$s.add(%8$s, %7$s);
        }
        """
        .formatted(
            word.code(),
            spec.shape().buildFate().keeps(false),
            word.isNull(),
            evaluate,
            row.code(),
            table,
            row.value(),
            word.value());
  }

  @Override
  public boolean needCopyResult() {
    return false;
  }

  @Override
  public boolean needStopCheck() {
    return false;
  }

  @Override
  public Seq<String> limitNotReachedChecks() {
    return Seqs.of();
  }
}
