package org.sparkmolap.aggregate.batch;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.UnscaledValue;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.sparkmolap.aggregate.decimal.Unscaled;
import org.sparkmolap.aggregate.decimal.UnscaledGenerator;
import org.sparkmolap.aggregate.expression.StandIn;
import org.sparkmolap.base.plan.Seqs;

/** Exact arithmetic on the integers or unscaled decimals of a batch. NULL if any column is. */
public sealed interface Term extends Serializable {
  /** Projections that each use a column twice double the size of a term at each level. */
  int MOST_NODES = 256;

  /** A column of the batch, of any type. */
  record Column(int ordinal) implements Term {}

  record Constant(long value) implements Term {}

  /**
   * {@code left * leftFactor + right * rightFactor}.
   *
   * @param limit the magnitude from which Spark would round the result, or fail
   */
  record Total(Term left, long leftFactor, Term right, long rightFactor, double limit)
      implements Term {}

  record Product(Term left, Term right, double limit) implements Term {}

  /**
   * The term of a bound expression, if it has one.
   *
   * @param inputs the terms of the columns that it is bound to
   */
  static Optional<Term> of(Expression expression, List<Optional<Term>> inputs) {
    if (expression instanceof BoundReference column) {
      return inputs.get(column.ordinal());
    } else if (expression instanceof StandIn standIn) {
      return of(standIn.operator(), inputs);
    } else if (expression instanceof Alias || expression instanceof UnscaledValue) {
      return of(expression.children().head(), inputs);
    } else if (expression instanceof Literal literal) {
      return constant(literal);
    }
    if (!(expression.dataType() instanceof DecimalType type)
        || !UnscaledGenerator.covers(expression)) {
      return Optional.empty();
    }
    List<Expression> children = Seqs.list(expression.children());
    List<Term> terms = children.stream().flatMap(child -> of(child, inputs).stream()).toList();
    return terms.size() == children.size()
        ? arithmetic(expression, type, terms).filter(term -> size(term) <= MOST_NODES)
        : Optional.empty();
  }

  /** The ordinals of the columns that it reads. */
  default IntStream columns() {
    if (this instanceof Total total) {
      return IntStream.concat(total.left().columns(), total.right().columns());
    } else if (this instanceof Product product) {
      return IntStream.concat(product.left().columns(), product.right().columns());
    }
    return this instanceof Column column ? IntStream.of(column.ordinal()) : IntStream.empty();
  }

  private static int size(Term term) {
    if (term instanceof Total total) {
      return 1 + size(total.left()) + size(total.right());
    }
    return term instanceof Product product ? 1 + size(product.left()) + size(product.right()) : 1;
  }

  private static Optional<Term> constant(Literal literal) {
    long value = Unscaled.WIDE;
    if (literal.value() instanceof Decimal decimal) {
      value = Unscaled.of(decimal, UnscaledGenerator.scale(literal));
    } else if (literal.value() instanceof Number number
        && literal.dataType() instanceof IntegralType) {
      value = number.longValue();
    }
    return value == Unscaled.WIDE ? Optional.empty() : Optional.of(new Constant(value));
  }

  private static Optional<Term> arithmetic(
      Expression operator, DecimalType type, List<Term> terms) {
    int[] scales = Seqs.stream(operator.children()).mapToInt(UnscaledGenerator::scale).toArray();
    double limit = Math.pow(10, Math.min(type.precision(), Unscaled.MAX_DIGITS));
    if (operator instanceof Multiply) {
      return scales[0] + scales[1] == type.scale()
          ? Optional.of(new Product(terms.get(0), terms.get(1), limit))
          : Optional.empty();
    }
    long[] factors = new long[2];
    for (int i = 0; i < scales.length; i++) {
      int digits = type.scale() - scales[i];
      if (digits < 0 || digits > Unscaled.MAX_DIGITS) {
        return Optional.empty();
      }
      factors[i] = BigInteger.TEN.pow(digits).longValueExact();
    }
    Term right = operator instanceof Cast ? new Constant(0) : terms.get(1);
    long sign = operator instanceof Subtract ? -1 : 1;
    return Optional.of(new Total(terms.get(0), factors[0], right, sign * factors[1], limit));
  }
}
