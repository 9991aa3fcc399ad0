package org.sparkmolap.index.lookup;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.types.DataType;
import org.sparkmolap.base.plan.Seqs;

/** The keys that a look-up seeks at one level, as Catalyst values. */
sealed interface LookupKeys {
  /** Takes no NULL. */
  boolean includes(Object key);

  /** A list of keys, each of which lies in one partition. */
  record Keys(NavigableSet<Object> keys) implements LookupKeys {
    static Keys of(DataType type, Collection<?> values) {
      NavigableSet<Object> keys = new TreeSet<>(order(type));
      values.stream().filter(Objects::nonNull).forEach(keys::add);
      return new Keys(keys);
    }

    @Override
    public boolean includes(Object key) {
      return keys.contains(key);
    }
  }

  /**
   * The keys that meet a condition, such as a range. They may lie in any partition.
   *
   * @param bound the condition over a row that holds only the key
   */
  record Matching(Expression condition, Expression bound) implements LookupKeys {
    @Override
    public boolean includes(Object key) {
      return Objects.equals(bound.eval(new GenericInternalRow(new Object[] {key})), true);
    }
  }

  /**
   * Spark's order, in which -0.0 equals 0.0, NaN equals NaN, and strings follow their collation.
   */
  static Comparator<Object> order(DataType type) {
    return TypeUtils.getInterpretedOrdering(type);
  }

  /** Reads an optimized condition whose only attribute is a key of this type. */
  static LookupKeys of(Expression condition, DataType type) {
    return listed(condition)
        .<LookupKeys>map(values -> Keys.of(type, values))
        .orElseGet(
            () -> new Matching(condition, over(condition, new BoundReference(0, type, false))));
  }

  /** The condition with another expression in place of its attribute. */
  static Expression over(Expression condition, Expression key) {
    return condition instanceof Attribute ? key : condition.mapChildren(child -> over(child, key));
  }

  private static Optional<List<?>> listed(Expression condition) {
    if (condition instanceof Literal constant && !Objects.equals(constant.value(), true)) {
      return Optional.of(List.of());
    }
    if (condition instanceof InSet in && in.child() instanceof Attribute) {
      return Optional.of(Seqs.list(in.hset()));
    }
    if (condition instanceof In in && in.value() instanceof Attribute) {
      return constants(Seqs.list(in.list()));
    }
    if (condition instanceof EqualTo equal && equal.left() instanceof Attribute) {
      return constants(List.of(equal.right()));
    }
    return Optional.empty();
  }

  private static Optional<List<?>> constants(List<Expression> items) {
    return items.stream().allMatch(Literal.class::isInstance)
        ? Optional.of(items.stream().map(item -> ((Literal) item).value()).toList())
        : Optional.empty();
  }
}
