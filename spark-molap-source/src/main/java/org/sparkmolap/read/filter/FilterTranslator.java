package org.sparkmolap.read.filter;

import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.BinaryExpression;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.kernel.LikePattern;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.read.filter.Condition.Constant;

/**
 * Turns Catalyst filters into conditions. A part that it does not understand counts as true, so a
 * condition never drops a row that the filter keeps.
 */
public final class FilterTranslator {
  private final FieldFinder fields;
  private final ScanColumns columns;
  private boolean exact = true;

  public FilterTranslator(StructType schema, ScanColumns columns) {
    this.fields = new FieldFinder(schema);
    this.columns = columns;
  }

  public Condition translate(Expression filter) {
    return translate(filter, true);
  }

  /** Whether every part of a filter is understood. */
  public static boolean isExact(StructType schema, Expression filter) {
    FilterTranslator translator = new FilterTranslator(schema, new ScanColumns(List.of()));
    translator.translate(filter);
    return translator.exact;
  }

  /** The rows for which an expression has the wanted value, and so is not NULL. */
  private Condition translate(Expression filter, boolean wanted) {
    if (filter instanceof Not not) {
      return translate(not.child(), !wanted);
    }
    if (filter instanceof And || filter instanceof Or) {
      BinaryExpression both = (BinaryExpression) filter;
      return Junction.of(
          (filter instanceof And) == wanted,
          List.of(translate(both.left(), wanted), translate(both.right(), wanted)));
    }
    Optional<Condition> leaf = leaf(filter, wanted);
    exact &= leaf.isPresent();
    return leaf.orElse(Constant.ALWAYS);
  }

  private Optional<Condition> leaf(Expression filter, boolean wanted) {
    if (filter instanceof Literal literal) {
      return Optional.of(Constant.of(Objects.equals(literal.value(), wanted)));
    }
    if (filter instanceof IsNull test) {
      return fields.field(PaddedChar.unpadded(test.child())).map(field -> nullTest(field, wanted));
    }
    if (filter instanceof IsNotNull test) {
      return fields.field(PaddedChar.unpadded(test.child())).map(field -> nullTest(field, !wanted));
    }
    if (filter instanceof EqualNullSafe same) {
      return sameAs(same.left(), same.right(), wanted)
          .or(() -> sameAs(same.right(), same.left(), wanted));
    }
    if (filter instanceof BinaryComparison comparison) {
      return ComparisonOperator.of(filter)
          .map(outcomes -> wanted ? outcomes : outcomes.negated())
          .flatMap(outcomes -> compare(comparison.left(), comparison.right(), outcomes));
    }
    if (filter instanceof In in) {
      List<Expression> list = asJava(in.list());
      return list.stream().allMatch(item -> isConstantFor(in.value(), item))
          ? oneOf(in.value(), list.stream().map(item -> ((Literal) item).value()).toList(), wanted)
          : Optional.empty();
    }
    if (filter instanceof InSet in) {
      // InSet looks values up in a hash set, whose idea of equal zeros and strings may not be ours.
      DataType type = in.child().dataType();
      return fields
          .ordered(PaddedChar.unpadded(in.child()))
          .filter(field -> !Kind.of(type).isFloating() && KeyOrder.of(type).isBinary())
          .flatMap(field -> oneOf(in.child(), asJava(in.hset()), wanted));
    }
    Optional<KeySet> keys = KeySet.of(filter);
    if (keys.isPresent()) {
      return fields
          .ordered(filter.children().last())
          .filter(field -> wanted)
          .map(field -> keys.get().at(columns.slotOf(field)));
    }
    if (filter instanceof BinaryExpression match) {
      return LikePattern.of(match).flatMap(pattern -> pattern(match.left(), pattern, wanted));
    }
    return oneOf(filter, List.of(true), wanted);
  }

  private Condition nullTest(StructField field, boolean wantsNull) {
    // As a set of all values, IS NOT NULL melts into the column's other tests.
    return !wantsNull && Kind.of(field.dataType()).isOrdered()
        ? inRanges(field, Ranges.all(KeyOrder.of(field.dataType())))
        : new NullTest(columns.slotOf(field), wantsNull);
  }

  private Optional<Condition> sameAs(Expression column, Expression constant, boolean wanted) {
    Optional<StructField> field = fields.ordered(column);
    if (field.isEmpty() || !isConstantFor(column, constant)) {
      return Optional.empty();
    }
    if (((Literal) constant).value() == null) {
      return Optional.of(nullTest(field.get(), wanted));
    }
    return wanted
        ? compare(column, constant, ComparisonOperator.EQUAL)
        : compare(column, constant, ComparisonOperator.EQUAL.negated())
            .map(differs -> Junction.of(false, List.of(differs, nullTest(field.get(), true))));
  }

  private Optional<Condition> compare(
      Expression left, Expression right, ComparisonOperator outcomes) {
    if (left instanceof Literal) {
      return right instanceof Literal
          ? Optional.empty()
          : compare(right, left, outcomes.mirrored());
    }
    if (PaddedChar.of(left).isPresent()
        && isConstantFor(left, right)
        && outcomes.less() == outcomes.greater()) {
      return oneOf(left, Collections.singleton(((Literal) right).value()), outcomes.equal());
    }
    Optional<StructField> field = fields.ordered(left);
    DataType type = left.dataType();
    if (field.isEmpty() || !type.equals(right.dataType())) {
      return Optional.empty();
    }
    KeyOrder order = KeyOrder.of(type);
    if (right instanceof Literal constant) {
      return Optional.of(
          constant.value() == null
              ? Constant.NEVER
              : inRanges(
                  field.get(), outcomes.against(SortKeys.of(constant.value(), type), order)));
    }
    return fields
        .ordered(right)
        .map(
            other ->
                new ColumnComparison(
                    columns.slotOf(field.get()),
                    columns.slotOf(other),
                    outcomes,
                    Kind.of(type),
                    order));
  }

  private Optional<Condition> oneOf(Expression column, Collection<?> values, boolean wanted) {
    Optional<StructField> field = fields.ordered(PaddedChar.unpadded(column));
    // What NULL IN () gives depends on a setting.
    if (field.isEmpty() || values.isEmpty()) {
      return Optional.empty();
    }
    if (!wanted && values.stream().anyMatch(Objects::isNull)) {
      return Optional.of(Constant.NEVER);
    }
    Ranges points =
        Ranges.ofValues(
            PaddedChar.of(column)
                .<Collection<?>>map(padded -> padded.storedAs(values))
                .orElse(values),
            column.dataType());
    return Optional.of(inRanges(field.get(), wanted ? points : points.complement()));
  }

  private Optional<Condition> pattern(Expression column, LikePattern pattern, boolean wanted) {
    Optional<StructField> field = fields.ordered(column);
    if (field.isEmpty() || !KeyOrder.of(column.dataType()).isBinary()) {
      return Optional.empty();
    }
    Ranges prefixed = Ranges.startingWith(KeyOrder.of(column.dataType()), pattern.prefix());
    if (pattern.isOnlyAPrefix()) {
      return Optional.of(inRanges(field.get(), wanted ? prefixed : prefixed.complement()));
    }
    Condition matches = new TextPattern(columns.slotOf(field.get()), pattern, wanted);
    return Optional.of(
        wanted && pattern.prefix().length > 0
            ? Junction.and(List.of(inRanges(field.get(), prefixed), matches))
            : matches);
  }

  private InRanges inRanges(StructField field, Ranges ranges) {
    return new InRanges(columns.slotOf(field), Kind.of(field.dataType()), ranges);
  }

  private static boolean isConstantFor(Expression column, Expression constant) {
    return constant instanceof Literal && constant.dataType().equals(column.dataType());
  }
}
