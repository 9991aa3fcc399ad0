package org.sparkmolap.aggregate;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.sparkmolap.base.codegen.Scope;

/** Generates the code for the words that a group keeps for one or more aggregate functions. */
sealed interface Accumulator permits DeclarativeAccumulator, DecimalSumAccumulator {
  /**
   * Taking in one row.
   *
   * @param shared what the update always evaluates, and so may share with other updates
   * @param write adds the update's code to the scope
   */
  record Update(List<Expression> shared, Runnable write) {}

  long[] initialState();

  /** The expressions that an update evaluates, bound to the input. */
  List<Expression> inputs();

  /** Declares what an update reads of the state. */
  Update update(Scope scope, WordAddress state);

  /** Takes in another state of this accumulator, which stems from later rows. */
  void merge(Scope scope, WordAddress state, WordAddress other);

  /** Declares the state in the form of Spark's buffer for the function. */
  List<Expression> buffer(Scope scope, WordAddress state, DeclarativeAggregate function);

  /** Declares the function's result. */
  Expression result(Scope scope, WordAddress state, DeclarativeAggregate function);
}
