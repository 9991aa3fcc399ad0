package org.sparkmolap.aggregate;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.execution.CodegenSupport;
import org.sparkmolap.aggregate.batch.BatchPlan;
import org.sparkmolap.aggregate.batch.BatchUpdates;
import org.sparkmolap.aggregate.groups.GroupShape;
import org.sparkmolap.aggregate.groups.GroupTable;
import org.sparkmolap.aggregate.groups.Groups;
import org.sparkmolap.base.codegen.FirstInput;
import org.sparkmolap.base.codegen.MethodCode;
import org.sparkmolap.base.codegen.Scope;
import org.sparkmolap.base.plan.Seqs;

/** Generates the code of one {@link MolapAggregateExec} in one stage. */
final class AggregateCode {
  private static final String TABLE = GroupTable.class.getName();

  private final MolapAggregateExec node;
  private final CodegenContext ctx;
  private final KeyCode keys;
  private final StateCode state;
  private final boolean grouped;
  private final AggregateSettings settings;

  /** The field that holds the {@link Groups}, or without keys the words of the only group. */
  private final String groups;

  /** The method that passes a group to the parent. */
  private String output = "";

  AggregateCode(MolapAggregateExec node, CodegenContext ctx) {
    this.node = node;
    this.ctx = ctx;
    Substitution bound =
        new Substitution()
            .with(node.child().output(), Substitution.positions(node.child().output()));
    this.keys = new KeyCode(bound.apply(Seqs.map(node.keys(), key -> (Expression) key)));
    this.grouped = node.keys().nonEmpty();
    this.settings = node.replaced().settings();
    this.state = new StateCode(Seqs.list(node.functions()), node.child().output(), grouped);
    this.groups = MethodCode.field(ctx, grouped ? Groups.class : long[].class, "groups");
  }

  String produce() {
    return grouped ? produceGroups() : produceOneRow();
  }

  String consume(List<ExprCode> input) {
    String evaluated = node.evaluateVariables(Seqs.from(input));
    Scope scope = new Scope(ctx, settings::rewrite, input);
    UpdateCode update = new UpdateCode(ctx, settings);
    if (!grouped) {
      return evaluated + update.generate(state.slots(), input, new WordAddress(groups, "0", 0));
    }
    String table = scope.local(TABLE, "table", groups + ".tableForRow()");
    String group = scope.local("int", "group", keys.find(scope, table));
    scope.add(update.generate(state.slots(), input, stateOf(scope, table, group)));
    if (node.replaced().mayBypass()) {
      scope.add("if (%s.isBypassing()) %s(%s, %s);".formatted(groups, output, table, group));
    }
    return evaluated + "\n" + scope.code();
  }

  private String produceOneRow() {
    String initial = ctx.addReferenceObj("initialState", state.initialState(), "long[]");
    String readInput = readInputMethod();
    Scope scope = new Scope(ctx, settings::rewrite, List.of());
    passToParent(scope, List.of(), new WordAddress(groups, "0", 0));
    // A loop, because some parents skip a row with `continue`.
    return """
        while (%1$s == null) {
          %1$s = java.util.Arrays.copyOf(%2$s, %2$s.length);
          %3$s(partitionIndex);
          %4$s
        }
        """
        .formatted(groups, initial, readInput, scope.code());
  }

  private String produceGroups() {
    GroupShape shape = new GroupShape(keys.words(), keys.textWords(), state.initialState());
    String create =
        "new %s(%s, %s, %s, %s)"
            .formatted(
                Groups.class.getName(),
                ctx.addReferenceObj("shape", shape, GroupShape.class.getName()),
                node.replaced().mayBypass(),
                node.metricTerm(ctx, MolapAggregateExec.PEAK_MEMORY),
                node.metricTerm(ctx, MolapAggregateExec.SPILL_SIZE));
    output = outputMethod();
    return """
        if (%1$s == null) %1$s = %2$s;
        %1$s.enter();
        if (!%3$s) {
          %4$s(partitionIndex);
          if (shouldStop()) return;
          %3$s = true;
          %1$s.endRound();
        }
        while (%5$s true) {
          int %6$s = %1$s.nextGroup();
          if (%6$s >= 0) {
            %7$s(%1$s.table(), %6$s);
            if (shouldStop()) return;
          } else if (%1$s.startRound()) {
            %8$s();
            %1$s.endRound();
          } else {
            break;
          }
        }
        """
        .formatted(
            groups,
            create,
            MethodCode.field(ctx, boolean.class, "inputDone"),
            readInputMethod(),
            node.limitNotReachedCond(),
            ctx.freshName("group"),
            output,
            mergeMethod());
  }

  private String readInputMethod() {
    ctx.currentVars_$eq(null);
    String body =
        BatchInput.of(node.child())
            .filter(input -> settings.batches())
            .flatMap(
                input -> input.plan(keys, state, node.longMetric(MolapAggregateExec.BATCHED_ROWS)))
            .map(this::readBatches)
            .orElseGet(this::readRows);
    return MethodCode.define(ctx, "readInput", List.of("int partitionIndex"), body);
  }

  private String readRows() {
    return ((CodegenSupport) node.child()).produce(ctx, node);
  }

  /** The loop over rows gets only the batches that the plan declines. */
  private String readBatches(BatchPlan plan) {
    String planTerm = ctx.addReferenceObj("batchPlan", plan, null);
    String updates =
        ctx.addMutableState(
            BatchUpdates.class.getName(),
            "batches",
            field -> "%s = %s.intercept(%s);".formatted(field, planTerm, FirstInput.TERM),
            true,
            true);
    return "%s.into(%s);\n%s"
        .formatted(updates, groups, FirstInput.replaced(ctx, updates, this::readRows));
  }

  private String mergeMethod() {
    Scope scope = new Scope(ctx, settings::rewrite, List.of());
    String group = ctx.freshName("group");
    String spilled = scope.local("long[]", "spilled", groups + ".spilledGroup()");
    scope.add("for (int %1$s = 0; (%1$s = %2$s.nextToMerge()) >= 0; ) {".formatted(group, groups));
    state.merge(
        scope,
        stateOf(scope, groups + ".table()", group),
        new WordAddress(spilled, "0", keys.words()));
    scope.add("}");
    return MethodCode.define(ctx, "mergeSpilled", List.of(), scope.code());
  }

  private String outputMethod() {
    Scope scope = new Scope(ctx, settings::rewrite, List.of());
    String table = ctx.freshName("table");
    String group = ctx.freshName("group");
    WordAddress place = stateOf(scope, table, group);
    passToParent(scope, keys.read(scope, table, place.plus(-keys.words())), place);
    return MethodCode.define(
        ctx, "output", List.of(TABLE + " " + table, "int " + group), scope.code());
  }

  private void passToParent(Scope scope, List<Expression> keyValues, WordAddress place) {
    List<Expression> columns = new ArrayList<>(keyValues);
    if (node.replaced().givesBuffers()) {
      columns.addAll(state.buffers(scope, place));
    } else {
      columns =
          new Substitution()
              .with(node.replaced().keyAttributes(), keyValues)
              .with(node.replaced().last().aggregateAttributes(), state.results(scope, place))
              .apply(Seqs.map(node.results(), result -> (Expression) result));
    }
    // As in Spark, a group's columns are computed only if the parent gets as far as needing them.
    List<ExprCode> values = new ArrayList<>();
    for (Expression column : columns) {
      ExprCode value = scope.generate(column);
      if (!grouped || !column.deterministic()) {
        scope.add(node.evaluateVariables(Seqs.of(value)));
      }
      values.add(value);
    }
    scope.add(node.metricTerm(ctx, MolapAggregateExec.OUTPUT_ROWS) + ".add(1);");
    scope.add(node.consume(ctx, Seqs.from(values), null));
  }

  private WordAddress stateOf(Scope scope, String table, String group) {
    return new WordAddress(scope.local("long[]", "words", table + ".words()"), group, keys.words());
  }
}
