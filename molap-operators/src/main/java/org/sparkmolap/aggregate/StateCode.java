package org.sparkmolap.aggregate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.catalyst.expressions.aggregate.Final$;
import org.apache.spark.sql.catalyst.expressions.aggregate.PartialMerge$;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.aggregate.batch.BatchPlan;
import org.sparkmolap.base.codegen.Scope;
import org.sparkmolap.base.plan.Seqs;
import scala.collection.immutable.Seq;

/** Lays out the state of a group's aggregate functions, and generates the code that reads it. */
final class StateCode {
  /** An accumulator, the offset of its words in the state, and the rows that it takes. */
  record Slot(Accumulator accumulator, int offset, Optional<Expression> filter) {}

  private final List<DeclarativeAggregate> functions = new ArrayList<>();
  private final List<Slot> slotOfFunction = new ArrayList<>();
  private final List<Slot> slots = new ArrayList<>();
  private int words;

  /** For each slot that takes rows and no buffers, its first function, bound to the input. */
  private final Map<Slot, Expression> updaters = new LinkedHashMap<>();

  StateCode(List<AggregateExpression> calls, Seq<Attribute> input, boolean grouped) {
    List<Expression> columns = Substitution.positions(input);
    // The buffers to merge are the input's last columns, in the order of their functions.
    int nextBuffer =
        columns.size()
            - calls.stream().filter(StateCode::merges).mapToInt(StateCode::bufferSize).sum();
    for (AggregateExpression call : calls) {
      DeclarativeAggregate function = (DeclarativeAggregate) call.aggregateFunction();
      functions.add(function);
      if (merges(call)) {
        List<Expression> buffer = columns.subList(nextBuffer, nextBuffer + bufferSize(call));
        nextBuffer += buffer.size();
        slotOfFunction.add(slot(merging(function, buffer, grouped), Optional.empty()));
      } else {
        Substitution bound = new Substitution().with(input, columns);
        Optional<Expression> filter = Seqs.optional(call.filter()).map(bound::apply);
        Slot slot = slot(updating(function, bound, grouped), filter);
        slotOfFunction.add(slot);
        updaters.putIfAbsent(slot, bound.apply(function));
      }
    }
  }

  /** Whether the function takes buffers, not rows. */
  static boolean merges(AggregateExpression call) {
    return call.mode() == PartialMerge$.MODULE$ || call.mode() == Final$.MODULE$;
  }

  List<Slot> slots() {
    return slots;
  }

  long[] initialState() {
    return slots.stream()
        .flatMapToLong(slot -> Arrays.stream(slot.accumulator().initialState()))
        .toArray();
  }

  /** Empty unless each slot is a count or an exact sum of a term of the input's batches. */
  Optional<List<BatchPlan.Measure>> inBatches(BatchInput input, int keyWords) {
    List<BatchPlan.Measure> measures = new ArrayList<>();
    updaters.forEach(
        (slot, function) -> {
          BatchPlan.State state = stateOf(slot, function);
          if (state != null && slot.filter().isEmpty() && function.children().size() == 1) {
            input
                .term(function.children().head())
                .map(argument -> new BatchPlan.Measure(state, argument, keyWords + slot.offset()))
                .ifPresent(measures::add);
          }
        });
    return measures.size() == slots.size() ? Optional.of(measures) : Optional.empty();
  }

  private static BatchPlan.@Nullable State stateOf(Slot slot, Expression function) {
    if (slot.accumulator() instanceof DecimalSumAccumulator) {
      return BatchPlan.State.DECIMAL_SUM;
    } else if (function instanceof Count) {
      return BatchPlan.State.COUNT;
    }
    // TRY_SUM keeps a second value.
    return function instanceof Sum sum
            && sum.dataType().equals(DataTypes.LongType)
            && sum.aggBufferAttributes().size() == 1
        ? BatchPlan.State.LONG_SUM
        : null;
  }

  void merge(Scope scope, WordAddress state, WordAddress other) {
    for (Slot slot : slots) {
      slot.accumulator().merge(scope, state.plus(slot.offset()), other.plus(slot.offset()));
    }
  }

  /** Declares the buffers of all functions. */
  List<Expression> buffers(Scope scope, WordAddress state) {
    List<Expression> values = new ArrayList<>();
    for (int i = 0; i < functions.size(); i++) {
      Slot slot = slotOfFunction.get(i);
      values.addAll(slot.accumulator().buffer(scope, state.plus(slot.offset()), functions.get(i)));
    }
    return values;
  }

  /** Declares the results of all functions. */
  List<Expression> results(Scope scope, WordAddress state) {
    List<Expression> values = new ArrayList<>();
    for (int i = 0; i < functions.size(); i++) {
      Slot slot = slotOfFunction.get(i);
      values.add(slot.accumulator().result(scope, state.plus(slot.offset()), functions.get(i)));
    }
    return values;
  }

  private static Accumulator updating(
      DeclarativeAggregate function, Substitution bound, boolean grouped) {
    return DecimalSumAccumulator.covers(function)
        ? new DecimalSumAccumulator(bound.apply(function.children()), !grouped)
        : new DeclarativeAccumulator(function, bound.apply(function.updateExpressions()));
  }

  private static Accumulator merging(
      DeclarativeAggregate function, List<Expression> buffer, boolean grouped) {
    if (DecimalSumAccumulator.covers(function)) {
      return new DecimalSumAccumulator(buffer, !grouped);
    }
    Substitution bound = new Substitution().with(function.inputAggBufferAttributes(), buffer);
    return new DeclarativeAccumulator(function, bound.apply(function.mergeExpressions()));
  }

  /** SUM and AVG of the same values share a slot. */
  private Slot slot(Accumulator accumulator, Optional<Expression> filter) {
    for (Slot slot : slots) {
      if (slot.accumulator().equals(accumulator)
          && slot.filter().equals(filter)
          && accumulator.inputs().stream().allMatch(Expression::deterministic)) {
        return slot;
      }
    }
    Slot slot = new Slot(accumulator, words, filter);
    slots.add(slot);
    words += accumulator.initialState().length;
    return slot;
  }

  private static int bufferSize(AggregateExpression call) {
    return call.aggregateFunction().aggBufferAttributes().size();
  }
}
