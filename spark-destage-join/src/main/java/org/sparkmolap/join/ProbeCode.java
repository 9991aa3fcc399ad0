package org.sparkmolap.join;

import static org.sparkmolap.base.codegen.MethodCode.call;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.FalseLiteral$;
import org.apache.spark.sql.catalyst.expressions.codegen.JavaCode;
import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.types.DataTypes;
import org.sparkmolap.base.codegen.FirstInput;
import org.sparkmolap.base.codegen.MethodCode;
import org.sparkmolap.base.codegen.Variables;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.join.runtime.DestagingJoin;
import org.sparkmolap.join.runtime.JoinResult;
import org.sparkmolap.join.runtime.RowRetention;
import org.sparkmolap.join.runtime.table.BuildTable;
import org.sparkmolap.join.runtime.table.MatchCursor;
import scala.collection.immutable.Seq;

/**
 * Generates the probe side of a join.
 *
 * <p>The probe side's loop holds only the key and {@link BuildTable#find}. The rest is in methods,
 * which keeps each of them small however many joins are chained:
 *
 * <ul>
 *   <li>{@code match} takes a probe row that may have a result, and walks its partners;
 *   <li>{@code drain} takes the results of {@link DestagingJoin#advance};
 *   <li>{@code emit}, which both call, holds the only copy of the parent's code.
 * </ul>
 */
final class ProbeCode {
  private static final String ROW = UnsafeRow.class.getName();

  private final DestageHashJoinExec node;
  private final CodegenContext ctx;
  private final JoinSpec spec;
  private final JoinRoles roles;
  private final String inputs;
  private final String join;
  private final String table;
  private final Variables emitted;
  private final String emit;
  private final Variables probe;
  private final String match;

  ProbeCode(DestageHashJoinExec node, CodegenContext ctx, JoinSpec spec) {
    this.node = node;
    this.ctx = ctx;
    this.spec = spec;
    this.roles = node.roles();
    String inputsClass = JoinInputs.class.getName();
    this.inputs =
        ctx.addMutableState(
            inputsClass,
            "inputs",
            v -> "%s = %s.of(%s);".formatted(v, inputsClass, FirstInput.TERM),
            true,
            true);
    this.join = MethodCode.field(ctx, DestagingJoin.class, "join");
    this.table = MethodCode.field(ctx, BuildTable.class, "table");
    this.emitted =
        roles.returnsProbeColumns()
            ? Variables.parameters(ctx, padded(spec.probe(), roles.buildFate()))
            : Variables.NONE;
    this.emit = defineEmit();
    this.probe = Variables.parameters(ctx, spec.probe().columns());
    this.match = defineMatch();
  }

  /** The join's part of {@code processNext}, which is entered again after each stop. */
  String produce(CodegenSupport probeSide) {
    String drain = defineDrain();
    String loop = FirstInput.replaced(ctx, inputs + ".probe()", () -> probeSide.produce(ctx, node));
    String readProbeSide = MethodCode.define(ctx, "probe", List.of(), loop);
    return """
        if (%1$s == null) {
          %1$s = %2$s.build();
          %3$s = %1$s.table();
        }
        %1$s.enter();
        %4$s();
        %5$s
        if (%1$s.wantsProbeRows()) {
          %6$s();
          %5$s
          %1$s.endProbe();
          %4$s();
          %5$s
        }
        """
        .formatted(join, inputs, table, drain, node.shouldStopCheckCode(), readProbeSide);
  }

  /** The code for one probe row. Its other columns are evaluated only if it may have a result. */
  String consume(Seq<ExprCode> input) {
    Variables columns = new Variables(spec.probe().columns(), Seqs.list(input));
    ExprCode word = columns.compute(ctx, node, spec.probe().word());
    String first = ctx.freshName("first");
    return """
        %1$s
        int %2$s = %3$s ? 0 : %4$s.find(%5$s);
        if (%6$s || %2$s != 0) {
          %7$s
          %8$s;
        }
        """
        .formatted(
            word.code(),
            first,
            word.isNull(),
            table,
            word.value(),
            roles.probeFate().keeps(false),
            columns.evaluate(node),
            call(match, with(columns.argumentsFor(probe), first, word.value().toString())));
  }

  private String defineEmit() {
    String buildRow = ctx.freshName("buildRow");
    String matched = ctx.freshName("matched");
    Variables build =
        roles.returnsBuildColumns()
            ? Variables.ofRow(ctx, buildRow, padded(spec.build(), roles.probeFate()))
            : Variables.NONE;
    List<ExprCode> output =
        new ArrayList<>((node.buildsLeft() ? build.and(emitted) : emitted.and(build)).codes());
    if (roles.returnsExists()) {
      output.add(
          Variables.evaluated(
              FalseLiteral$.MODULE$, JavaCode.variable(matched, DataTypes.BooleanType)));
    }
    List<String> parameters =
        with(emitted.declarations(), ROW + " " + buildRow, "boolean " + matched);
    String count = node.metricTerm(ctx, JoinMetrics.OUTPUT_ROWS) + ".add(1);\n";
    String prefix = ctx.freshNamePrefix();
    String body = count + node.consume(ctx, Seqs.from(output), null);
    ctx.freshNamePrefix_$eq(prefix);
    return MethodCode.define(ctx, "emit", parameters, body);
  }

  private String defineDrain() {
    String result = ctx.freshName("result");
    String probeRow = ctx.freshName("probeRow");
    Variables columns = Variables.ofRow(ctx, probeRow, emitted.attributes());
    String body =
        """
        %1$s %2$s = %3$s.result();
        while (%4$s %3$s.advance()) {
          %5$s %6$s = %2$s.probe();
          %7$s
          %8$s;
          %9$s
        }
        """
            .formatted(
                JoinResult.class.getName(),
                result,
                join,
                node.limitNotReachedCond(),
                ROW,
                probeRow,
                columns.evaluate(node),
                emitCall(columns, result + ".build()", result + ".matched()"),
                node.shouldStopCheckCode());
    return MethodCode.define(ctx, "drain", List.of(), body);
  }

  private String defineMatch() {
    ExprCode row = probe.toRow(ctx);
    String toRow =
        MethodCode.define(
            ctx, ROW, "toRow", probe.declarations(), row.code() + "\nreturn " + row.value() + ";");
    String probeRow = call(toRow, probe.argumentsFor(probe));
    String body =
        """
        boolean matched = false;
        if (first != 0) {
          if (first == %1$s || (%2$s && %3$s.isSuspended())) {
            %3$s.defer(word, %4$s);
            return;
          }
          %5$s
        }
        %6$s
        """
            .formatted(
                BuildTable.DESTAGED,
                suspends(),
                join,
                probeRow,
                spec.keysOnly() ? "matched = true;" : walk(probeRow),
                settle());
    return MethodCode.define(
        ctx, "match", with(probe.declarations(), "int first", "long word"), body);
  }

  /** The loop over the build rows that have the probe row's word. */
  private String walk(String probeRow) {
    boolean marks = roles.buildFate().isTracked();
    String onMatch = marks ? "cursor.markMatched();\n" : "";
    String hasNext = "cursor.next()";
    if (roles.returnsPairs()) {
      onMatch += emitCall(probe, "partner", "true") + ";\n";
    } else {
      hasNext = marks ? "cursor.nextUnmatched()" : "!matched && cursor.next()";
    }
    if (suspends()) {
      onMatch +=
          "if (%1$s.hasBufferedEnough() && shouldStop()) { %1$s.suspend(%2$s); return; }"
              .formatted(join, probeRow);
    }
    return """
        %1$s cursor = %2$s.cursor();
        %3$s partner = cursor.row();
        cursor.open(first, word);
        while (%4$s) {
          %5$s
          matched = true;
          %6$s
        }
        """
        .formatted(MatchCursor.class.getName(), table, ROW, hasNext, checkCondition(), onMatch);
  }

  private String checkCondition() {
    Expression condition = spec.condition();
    if (condition == null) {
      return "";
    }
    Variables pair = probe.and(Variables.ofRow(ctx, "partner", spec.build().columns()));
    ExprCode holds = pair.compute(ctx, node, condition);
    return "%s\nif (%s || !%s) continue;".formatted(holds.code(), holds.isNull(), holds.value());
  }

  /** Returns the probe row without a partner, if that is its fate. */
  private String settle() {
    RowRetention fate = roles.probeFate();
    if (!fate.isTracked()) {
      return "";
    }
    return "if (matched ? %s : %s) %s;"
        .formatted(
            fate.keeps(true),
            fate.keeps(false),
            emitCall(probe, join + ".result().noBuild()", "matched"));
  }

  /** Whether results are buffered until a stop, so that a long chain must be taken in steps. */
  private boolean suspends() {
    return roles.returnsPairs() && node.needStopCheck();
  }

  private String emitCall(Variables probeColumns, String buildRow, String matched) {
    return call(emit, with(probeColumns.argumentsFor(emitted), buildRow, matched));
  }

  /** A side's columns, which are NULL where an outer join returns the other side's row alone. */
  private List<Attribute> padded(JoinSpec.Input side, RowRetention otherSide) {
    return side.columns().stream()
        .map(column -> otherSide.isTracked() ? column.withNullability(true) : column)
        .toList();
  }

  private static List<String> with(List<String> list, String... more) {
    return Stream.concat(list.stream(), Stream.of(more)).toList();
  }
}
