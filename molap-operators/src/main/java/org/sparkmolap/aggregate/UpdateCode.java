package org.sparkmolap.aggregate;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.JavaCode;
import org.apache.spark.sql.catalyst.expressions.codegen.SubExprCodes;
import org.sparkmolap.aggregate.StateCode.Slot;
import org.sparkmolap.base.codegen.MethodCode;
import org.sparkmolap.base.codegen.Scope;
import org.sparkmolap.base.plan.Seqs;

/**
 * Generates the code that adds a row to its group's state.
 *
 * <p>A short update stays in the loop that reads the rows, where the JIT compiler can leave out the
 * objects that carry decimals and strings. A long one is split into methods, since the JIT compiler
 * refuses a method of over 8,000 bytes.
 */
final class UpdateCode {
  /** The expression nodes for one method, at some 30 bytes each. */
  private static final int MAX_METHOD_NODES = 100;

  /** A method has 255 slots for parameters, and a column takes up to three. */
  static final int MAX_METHOD_COLUMNS = 80;

  private static final int NODES_PER_SLOT = 3;

  private final CodegenContext ctx;
  private final AggregateSettings settings;

  UpdateCode(CodegenContext ctx, AggregateSettings settings) {
    this.ctx = ctx;
    this.settings = settings;
  }

  /** The input's variables have been evaluated. */
  String generate(List<Slot> slots, List<ExprCode> input, WordAddress state) {
    List<List<Slot>> batches = batches(slots);
    if (batches.size() == 1) {
      return inline(slots, input, state);
    }
    StringBuilder calls = new StringBuilder();
    batches.forEach(batch -> calls.append(call(batch, input, state)));
    return calls.toString();
  }

  private String inline(List<Slot> slots, List<ExprCode> input, WordAddress state) {
    Scope scope = new Scope(ctx, settings::rewrite, input);
    slots.stream()
        .collect(groupingBy(Slot::filter, LinkedHashMap::new, toList()))
        .forEach((filter, members) -> updateIf(scope, filter, members, state));
    return scope.code();
  }

  private void updateIf(
      Scope scope, Optional<Expression> filter, List<Slot> slots, WordAddress state) {
    if (filter.isPresent()) {
      ExprCode passes = scope.evaluate(filter.get());
      scope.add("if (!%s && %s)".formatted(passes.isNull(), passes.value()));
    }
    scope.add("{");
    List<Accumulator.Update> updates =
        slots.stream()
            .map(slot -> slot.accumulator().update(scope, state.plus(slot.offset())))
            .toList();
    List<Expression> shared = updates.stream().flatMap(update -> update.shared().stream()).toList();
    SubExprCodes common = ctx.subexpressionEliminationForWholeStageCodegen(Seqs.from(shared));
    scope.add(ctx.evaluateSubExprEliminationState(Seqs.from(Seqs.list(common.states().values()))));
    ctx.withSubExprEliminationExprs(
        common.states(),
        () -> {
          updates.forEach(update -> update.write().run());
          return Seqs.of();
        });
    scope.add("}");
  }

  private String call(List<Slot> batch, List<ExprCode> input, WordAddress state) {
    WordAddress inside =
        new WordAddress(ctx.freshName("words"), ctx.freshName("group"), state.offset());
    List<String> parameters =
        new ArrayList<>(List.of("long[] " + inside.array(), "int " + inside.base()));
    List<String> arguments = new ArrayList<>(List.of(state.array(), state.base()));
    // Columns that the batch does not read keep their outer names, which it never mentions.
    List<ExprCode> variables = new ArrayList<>(input);
    for (BoundReference column : columns(batch)) {
      String value = ctx.freshName("value");
      String isNull = ctx.freshName("isNull");
      parameters.add(CodeGenerator.javaType(column.dataType()) + " " + value);
      parameters.add("boolean " + isNull);
      arguments.add(input.get(column.ordinal()).value().toString());
      arguments.add(input.get(column.ordinal()).isNull().toString());
      variables.set(
          column.ordinal(),
          ExprCode.apply(
              JavaCode.isNullVariable(isNull), JavaCode.variable(value, column.dataType())));
    }
    String method = MethodCode.define(ctx, "update", parameters, inline(batch, variables, inside));
    return MethodCode.call(method, arguments) + ";\n";
  }

  private static List<List<Slot>> batches(List<Slot> slots) {
    List<List<Slot>> batches = new ArrayList<>();
    long nodes = 0;
    long columns = 0;
    for (Slot slot : slots) {
      long size = NODES_PER_SLOT + nodes(slot).count();
      int reads = columns(List.of(slot)).size();
      if (batches.isEmpty()
          || nodes + size > MAX_METHOD_NODES
          || columns + reads > MAX_METHOD_COLUMNS) {
        batches.add(new ArrayList<>());
        nodes = 0;
        columns = 0;
      }
      batches.get(batches.size() - 1).add(slot);
      nodes += size;
      columns += reads;
    }
    return batches;
  }

  private static List<BoundReference> columns(List<Slot> batch) {
    return batch.stream()
        .flatMap(UpdateCode::nodes)
        .filter(BoundReference.class::isInstance)
        .map(BoundReference.class::cast)
        .distinct()
        .toList();
  }

  private static Stream<Expression> nodes(Slot slot) {
    return Stream.concat(slot.accumulator().inputs().stream(), slot.filter().stream())
        .flatMap(UpdateCode::nodes);
  }

  private static Stream<Expression> nodes(Expression expression) {
    return Stream.concat(
        Stream.of(expression), Seqs.stream(expression.children()).flatMap(UpdateCode::nodes));
  }
}
