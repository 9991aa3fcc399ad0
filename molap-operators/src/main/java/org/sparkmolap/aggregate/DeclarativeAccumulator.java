package org.sparkmolap.aggregate;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.catalyst.expressions.aggregate.First;
import org.apache.spark.sql.catalyst.expressions.aggregate.Last;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.sparkmolap.base.codegen.Scope;
import org.sparkmolap.base.plan.Seqs;

/**
 * Runs the function's own expressions on a buffer kept in words: one for each value, followed by a
 * NULL flag if it needs one.
 */
final class DeclarativeAccumulator implements Accumulator {
  /** These store only decimals that they were given, so none can overflow its buffer. */
  private static final Set<Class<?>> SELECTING =
      Set.of(Min.class, Max.class, First.class, Last.class);

  private final DeclarativeAggregate function;
  private final List<Attribute> fields;
  private final List<Expression> next;

  /** {@code next} gives the buffer after a row, from the buffer's attributes and bound input. */
  DeclarativeAccumulator(DeclarativeAggregate function, List<Expression> next) {
    this.function = function;
    this.fields = Seqs.list(function.aggBufferAttributes());
    this.next = next;
  }

  static boolean covers(DeclarativeAggregate function) {
    boolean selecting = SELECTING.contains(function.getClass());
    return Seqs.<Expression>stream(function.initialValues()).allMatch(Expression::foldable)
        && Seqs.<Attribute>stream(function.aggBufferAttributes())
            .map(Attribute::dataType)
            .allMatch(
                type ->
                    WordType.of(type).isPresent() && (selecting || !(type instanceof DecimalType)));
  }

  @Override
  public long[] initialState() {
    LongStream.Builder words = LongStream.builder();
    for (int i = 0; i < fields.size(); i++) {
      Object value = function.initialValues().apply(i).eval(null);
      words.add(value == null ? 0 : word(value));
      if (fields.get(i).nullable()) {
        words.add(value == null ? 1 : 0);
      }
    }
    return words.build().toArray();
  }

  @Override
  public List<Expression> inputs() {
    return next;
  }

  @Override
  public Update update(Scope scope, WordAddress state) {
    Substitution buffer =
        new Substitution().with(function.aggBufferAttributes(), read(scope, state));
    List<Expression> values = next.stream().map(buffer::apply).map(scope::prepared).toList();
    return new Update(values, () -> write(scope, state, values));
  }

  @Override
  public void merge(Scope scope, WordAddress state, WordAddress other) {
    Substitution buffers =
        new Substitution()
            .with(function.aggBufferAttributes(), read(scope, state))
            .with(function.inputAggBufferAttributes(), read(scope, other));
    write(scope, state, buffers.apply(function.mergeExpressions()));
  }

  @Override
  public List<Expression> buffer(Scope scope, WordAddress state, DeclarativeAggregate ignored) {
    return read(scope, state);
  }

  @Override
  public Expression result(Scope scope, WordAddress state, DeclarativeAggregate ignored) {
    Substitution buffer =
        new Substitution().with(function.aggBufferAttributes(), read(scope, state));
    return scope.declare(buffer.apply(function.evaluateExpression()));
  }

  private List<Expression> read(Scope scope, WordAddress state) {
    List<Expression> values = new ArrayList<>();
    int word = 0;
    for (Attribute field : fields) {
      String value = wordType(field).decode(state.word(word++));
      String isNull = field.nullable() ? state.word(word++) + " != 0L" : "false";
      values.add(scope.declare(field.dataType(), isNull, value));
    }
    return values;
  }

  private void write(Scope scope, WordAddress state, List<Expression> expressions) {
    int word = 0;
    for (int i = 0; i < fields.size(); i++) {
      ExprCode value = scope.evaluate(expressions.get(i));
      String encoded = wordType(fields.get(i)).encode(value.value());
      scope.add("if (!%s) %s = %s;".formatted(value.isNull(), state.word(word++), encoded));
      if (fields.get(i).nullable()) {
        scope.add("%s = %s ? 1L : 0L;".formatted(state.word(word++), value.isNull()));
      }
    }
  }

  private static WordType wordType(Attribute field) {
    return WordType.of(field.dataType()).orElseThrow();
  }

  private static long word(Object value) {
    if (value instanceof Boolean flag) {
      return flag ? 1 : 0;
    }
    if (value instanceof Float number) {
      return Float.floatToRawIntBits(number);
    }
    if (value instanceof Double number) {
      return Double.doubleToRawLongBits(number);
    }
    return value instanceof Decimal decimal
        ? decimal.toUnscaledLong()
        : ((Number) value).longValue();
  }
}
