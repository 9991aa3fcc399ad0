package org.sparkmolap.index.lookup;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetArrayItem;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedArgumentExpression;
import org.apache.spark.sql.catalyst.expressions.RuntimeReplaceable;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.index.Link;

/** The arguments of {@code molap_path_lookup}: an index, and a list of values or a range. */
final class LookupArguments {
  static final String FUNCTION = "molap_path_lookup";
  static final String USAGE =
      "%1$s('catalog.namespace.index', array(...)) or %1$s('catalog.namespace.index', lower => ..., upper => ...)"
          .formatted(FUNCTION);

  private static final String NAME = "name";
  private static final String VALUES = "values";
  private static final String LOWER = "lower";
  private static final String UPPER = "upper";

  private final Map<String, Expression> arguments = new HashMap<>();

  LookupArguments(List<Expression> given) {
    List<String> positions =
        given.size() == 2 ? List.of(NAME, VALUES) : List.of(NAME, LOWER, UPPER);
    if (given.size() < 2 || given.size() > positions.size()) {
      throw refusal("it takes 2 or 3 arguments, not " + given.size());
    }
    for (int i = 0; i < given.size(); i++) {
      if (given.get(i) instanceof NamedArgumentExpression named) {
        put(named.key().toLowerCase(Locale.ROOT), named.value());
      } else {
        put(positions.get(i), given.get(i));
      }
    }
    if (arguments.containsKey(VALUES) && arguments.size() > 2) {
      throw refusal("it takes values or a range, not both");
    }
  }

  String indexName() {
    Expression name = arguments.get(NAME);
    if (name != null && evaluate(name) instanceof UTF8String text) {
      return text.toString();
    }
    throw refusal("the name of the index must be a string");
  }

  /** What a value at the end of the path must meet. Spark has yet to coerce its types. */
  Expression condition(Attribute value) {
    Expression values = arguments.get(VALUES);
    if (values != null) {
      return oneOf(value, values);
    }
    List<Expression> bounds = new ArrayList<>();
    if (arguments.containsKey(LOWER)) {
      bounds.add(new GreaterThanOrEqual(value, arguments.get(LOWER)));
    }
    if (arguments.containsKey(UPPER)) {
      bounds.add(new LessThanOrEqual(value, arguments.get(UPPER)));
    }
    return bounds.stream().reduce(And::new).orElseThrow();
  }

  private static Expression oneOf(Attribute value, Expression array) {
    if (!(array.dataType() instanceof ArrayType || array.dataType() instanceof NullType)) {
      throw refusal("values has type %s, and must be an array".formatted(array.dataType().sql()));
    }
    DataType type = Link.element(array.dataType());
    List<Object> items =
        evaluate(array) instanceof ArrayData data
            ? Stream.of(data.toObjectArray(type)).filter(Objects::nonNull).toList()
            : List.of();
    if (items.isEmpty()) {
      return Literal.FalseLiteral();
    }
    // Every rule visits each literal of an IN list, so a set is far cheaper where it means the
    // same.
    if (Link.widened(type).equals(value.dataType())
        && CharVarcharUtils.getRawType(value.metadata()).isEmpty()) {
      return new InSet(
          value,
          Seqs.from(items.stream().map(item -> Link.widenedValue(item, type)).toList()).toSet());
    }
    List<Expression> list = new ArrayList<>();
    items.forEach(item -> list.add(new Literal(item, type)));
    if (type instanceof StringType) {
      // A literal forgets that its collation was explicit, and would yield to the column's.
      list.add(new GetArrayItem(runnable(array), new Literal(0, DataTypes.IntegerType), false));
    }
    return new In(value, Seqs.from(list));
  }

  private void put(String name, Expression argument) {
    if (!List.of(NAME, VALUES, LOWER, UPPER).contains(name)) {
      throw refusal("it has no parameter " + name);
    }
    if (!runnable(argument).foldable()) {
      throw refusal(name + " is not a constant");
    }
    if (arguments.put(name, argument) != null) {
      throw refusal(name + " is given twice");
    }
  }

  private static @Nullable Object evaluate(Expression constant) {
    return runnable(constant).eval(InternalRow.empty());
  }

  /** Many functions cannot be evaluated until the optimizer has replaced them, as this does. */
  private static Expression runnable(Expression expression) {
    return expression instanceof RuntimeReplaceable replaceable
        ? runnable(replaceable.replacement())
        : expression.mapChildren(LookupArguments::runnable);
  }

  private static IllegalArgumentException refusal(String why) {
    return SourceError.INVALID_LOOKUP.with(FUNCTION, why, USAGE).illegalArgument();
  }
}
