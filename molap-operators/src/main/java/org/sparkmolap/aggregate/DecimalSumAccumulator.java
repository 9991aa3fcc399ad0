package org.sparkmolap.aggregate;

import static org.sparkmolap.aggregate.decimal.UnscaledCode.WIDE;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Average;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.sparkmolap.aggregate.decimal.DecimalSums;
import org.sparkmolap.aggregate.decimal.SlowPath;
import org.sparkmolap.aggregate.decimal.UnscaledCode;
import org.sparkmolap.aggregate.decimal.UnscaledGenerator;
import org.sparkmolap.aggregate.decimal.UnscaledVariable;
import org.sparkmolap.base.codegen.Scope;
import org.sparkmolap.base.plan.Seqs;

/**
 * The count and then the {@link DecimalSums sum} of some decimals, which serve both SUM and AVG.
 *
 * @param inputs the argument of the function, or the two columns of a buffer to merge: the sum, and
 *     SUM's flag that it is empty or AVG's count
 * @param unbounded whether the aggregation has no grouping keys
 */
record DecimalSumAccumulator(List<Expression> inputs, boolean unbounded) implements Accumulator {
  private static final String SUMS = DecimalSums.class.getName();

  static boolean covers(DeclarativeAggregate function) {
    if (!(function instanceof Sum || function instanceof Average)) {
      return false;
    }
    List<Attribute> buffer = Seqs.list(function.aggBufferAttributes());
    return buffer.size() == 2
        && UnscaledGenerator.isDecimal(buffer.get(0).dataType())
        && buffer
            .get(1)
            .dataType()
            .equals(function instanceof Sum ? DataTypes.BooleanType : DataTypes.LongType);
  }

  @Override
  public long[] initialState() {
    return new long[1 + DecimalSums.words(unbounded)];
  }

  @Override
  public Update update(Scope scope, WordAddress state) {
    Expression value = scope.prepared(inputs.get(0));
    return new Update(
        UnscaledGenerator.sharedParts(value).toList(), () -> add(scope, state, value));
  }

  private void add(Scope scope, WordAddress state, Expression expression) {
    UnscaledCode value = new UnscaledGenerator(scope.ctx()).unscaled(scope.prepared(expression));
    scope.add(value.code());
    if (inputs.size() == 1) {
      scope.add(
          "if (!%s) {\n%s++;\n%s}"
              .formatted(
                  value.isNull(), state.word(0), add(state, value.unscaled(), value.wide())));
      return;
    }
    ExprCode second = scope.evaluate(inputs.get(1));
    boolean isFlag = inputs.get(1).dataType().equals(DataTypes.BooleanType);
    scope.add("%s += %s%s;".formatted(state.word(0), second.value(), isFlag ? " ? 0L : 1L" : ""));
    // A buffer's sum is NULL only after an overflow.
    scope.add(
        "if (%s) %s else %s"
            .formatted(
                value.isNull(),
                add(state, WIDE, "null"),
                add(state, value.unscaled(), value.wide())));
  }

  private String add(WordAddress state, String unscaled, String wide) {
    int scale = ((DecimalType) inputs.get(0).dataType()).scale();
    return "%s.add(%s, %s, %s, %s, %s);\n"
        .formatted(SUMS, state.plus(1).arguments(), unscaled, wide, scale, unbounded);
  }

  @Override
  public void merge(Scope scope, WordAddress state, WordAddress other) {
    scope.add("%s += %s;".formatted(state.word(0), other.word(0)));
    scope.add(
        "%s.merge(%s, %s);".formatted(SUMS, state.plus(1).arguments(), other.plus(1).arguments()));
  }

  @Override
  public List<Expression> buffer(Scope scope, WordAddress state, DeclarativeAggregate function) {
    String sum = scope.local("Decimal", "sum", boxedSum(state, function));
    return List.of(
        scope.declare(sumType(function), sum + " == null", sum),
        function instanceof Sum
            ? scope.declare(DataTypes.BooleanType, state.word(0) + " == 0L")
            : scope.declare(DataTypes.LongType, state.word(0)));
  }

  @Override
  public Expression result(Scope scope, WordAddress state, DeclarativeAggregate function) {
    DecimalType type = (DecimalType) function.dataType();
    String fast = "%s.unscaled(%s, %s)".formatted(SUMS, state.plus(1).arguments(), unbounded);
    String second = "Boolean.FALSE";
    if (function instanceof Average) {
      String dividend = UnscaledCode.shifted(fast, type.scale() - sumType(function).scale());
      fast = UnscaledCode.call("divide", dividend, state.word(0));
      second = "Long.valueOf(%s)".formatted(state.word(0));
    }
    Expression sparksResult =
        new Substitution()
            .with(
                function.aggBufferAttributes(),
                Substitution.positions(function.aggBufferAttributes()))
            .apply(function.evaluateExpression());
    String slow =
        "%s.apply(%s, %s)"
            .formatted(
                SlowPath.ofBound(scope.ctx(), sparksResult, List.of()),
                boxedSum(state, function),
                second);
    UnscaledCode result = UnscaledCode.declare(scope.ctx());
    scope.add(result.code());
    scope.add(
        "if (%s != 0L) {\n%s}"
            .formatted(state.word(0), result.assign(UnscaledCode.fitted(fast, type), slow)));
    return new UnscaledVariable(type, result);
  }

  private String boxedSum(WordAddress state, DeclarativeAggregate function) {
    DecimalType type = sumType(function);
    return "%s.boxed(%s, %s, %s, %s)"
        .formatted(SUMS, state.plus(1).arguments(), type.precision(), type.scale(), unbounded);
  }

  private static DecimalType sumType(DeclarativeAggregate function) {
    return (DecimalType) function.aggBufferAttributes().head().dataType();
  }
}
