package org.sparkmolap.cube;

import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Literal$;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.types.DataType;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;

/** Builds the few Catalyst expressions that cubes need, already resolved. */
final class Expressions {
  private Expressions() {}

  static Alias alias(Expression value, String name) {
    return alias(value, name, NamedExpression.newExprId());
  }

  static Alias alias(Expression value, String name, ExprId id) {
    return new Alias(value, name, id, Seqs.of(), Option.empty(), Seqs.of());
  }

  static Literal literal(Object value) {
    return Literal$.MODULE$.apply(value);
  }

  static Literal nullOf(DataType type) {
    return new Literal(null, type);
  }

  /** A cast that needs no time zone and cannot fail, such as a widening. */
  static Expression convert(Expression value, DataType type) {
    return value.dataType().equals(type)
        ? value
        : new Cast(value, type, Option.empty(), EvalMode.LEGACY());
  }

  /** NULL where the condition does not hold; the value is then not evaluated. */
  static Expression onlyIf(Expression condition, Expression value) {
    return new If(condition, value, nullOf(value.dataType()));
  }

  /** Replaces the outermost subexpressions for which there is a replacement. */
  static Expression replace(
      Expression tree, Function<Expression, Optional<? extends Expression>> replacement) {
    Optional<? extends Expression> found = replacement.apply(tree);
    return found.isPresent() ? found.get() : tree.mapChildren(child -> replace(child, replacement));
  }

  /** The expression and all below it. */
  static Stream<Expression> nodes(Expression tree) {
    return Stream.concat(Stream.of(tree), Seqs.stream(tree.children()).flatMap(Expressions::nodes));
  }
}
