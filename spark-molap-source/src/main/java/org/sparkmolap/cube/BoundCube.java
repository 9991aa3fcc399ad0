package org.sparkmolap.cube;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.StorableTypes;
import scala.collection.immutable.Seq;

/**
 * A definition resolved in one session against some facts. Its expressions are optimized, since
 * that is the form in which the rewrite meets a query's.
 *
 * @param facts the relation whose columns the expressions use
 * @param partials without repeats
 * @param signatures of the dimensions and then the partials
 */
record BoundCube(
    LogicalPlan facts,
    List<Expression> dimensions,
    List<Partial> partials,
    List<String> signatures) {

  /**
   * Resolves and checks a definition.
   *
   * @param names for each column that the definition may use, its name there and its name now
   * @throws Refusal if the definition is not one of a cube
   */
  static BoundCube bind(CubeDefinition definition, Dataset<Row> facts, Map<String, String> names) {
    Dataset<Row> declared =
        facts.select(
            names.entrySet().stream()
                .map(
                    name ->
                        facts.col(QuotingUtils.quoteIdentifier(name.getValue())).as(name.getKey()))
                .toArray(Column[]::new));
    List<AggregateFunction> calls =
        definition.measures().stream().map(text -> measure(declared, text)).toList();
    List<Expression> optimized =
        optimize(
            declared,
            Stream.concat(
                definition.dimensions().stream().map(text -> dimension(declared, text)),
                calls.stream().map(function -> function.children().head())));

    LogicalPlan relation = Selection.sourceOf(facts.queryExecution().analyzed());
    Signatures signer = new Signatures(facts.sparkSession().sessionState().conf(), relation);
    List<Expression> dimensions = optimized.subList(0, definition.dimensions().size());
    Set<String> signatures = new LinkedHashSet<>();
    for (int d = 0; d < dimensions.size(); d++) {
      String text = definition.dimensions().get(d);
      if (!signatures.add(signer.of(dimensions.get(d)).orElseThrow(() -> notBuiltIn(text)))) {
        throw new Refusal("dimension %s is listed twice. Remove one.".formatted(text));
      }
    }
    List<Partial> partials = new ArrayList<>(List.of(Partial.ROWS));
    signatures.add(Partial.ROWS.signature(signer).orElseThrow());
    for (int m = 0; m < calls.size(); m++) {
      String text = definition.measures().get(m);
      for (Partial partial : Partial.of(calls.get(m), optimized.get(dimensions.size() + m))) {
        if (signatures.add(partial.signature(signer).orElseThrow(() -> notBuiltIn(text)))) {
          partials.add(partial);
        }
      }
    }
    return new BoundCube(relation, dimensions, List.copyOf(partials), List.copyOf(signatures));
  }

  /** The columns of a cell. A dimension that is ALL holds NULL. */
  StructType schema() {
    StructType schema = new StructType().add("cuboid", DataTypes.IntegerType, false);
    for (int d = 0; d < dimensions.size(); d++) {
      schema = schema.add("dimension" + d, dimensions.get(d).dataType());
    }
    for (int p = 0; p < partials.size(); p++) {
      Partial partial = partials.get(p);
      schema = schema.add(partial.kind().name().toLowerCase(Locale.ROOT) + p, partial.type());
    }
    return FieldIds.assign(schema);
  }

  private static Expression dimension(Dataset<Row> facts, String text) {
    if (!(analyze(facts, text) instanceof Alias alias) || hasAggregate(alias)) {
      throw new Refusal(
          "dimension %s is not a value of one row. Use a column or an expression such as year(day)."
              .formatted(text));
    }
    if (!StorableTypes.isOrdered(alias.dataType()) || alias.dataType() instanceof UserDefinedType) {
      throw new Refusal(
          "dimension %s has type %s. Use an atomic type that has an order."
              .formatted(text, alias.dataType().sql()));
    }
    return alias.child();
  }

  private static AggregateFunction measure(Dataset<Row> facts, String text) {
    if (analyze(facts, text) instanceof Alias alias
        && alias.child() instanceof AggregateExpression call
        && !call.isDistinct()
        && call.filter().isEmpty()
        && call.aggregateFunction().children().size() == 1
        && !Partial.of(call.aggregateFunction(), Expressions.literal(1)).isEmpty()) {
      return call.aggregateFunction();
    }
    throw new Refusal(
        ("measure %s cannot be merged from parts. Use one call of sum, count, min, max, avg or"
                + " approx_count_distinct, without DISTINCT or FILTER.")
            .formatted(text));
  }

  /** The text as a named expression, or null if it takes more than a projection or an aggregate. */
  private static @Nullable Expression analyze(Dataset<Row> facts, String text) {
    LogicalPlan plan;
    try {
      plan = facts.select(functions.expr(text).as("value")).queryExecution().analyzed();
    } catch (Exception e) { // AnalysisException is checked, but Scala does not declare it.
      if (!(e instanceof AnalysisException invalid)) {
        throw e;
      }
      throw new Refusal("%s is not valid. %s".formatted(text, invalid.getSimpleMessage()), e);
    }
    Expression result = plan.expressions().last();
    if (!result.deterministic() || result.containsPattern(TreePattern.CURRENT_LIKE())) {
      throw new Refusal(
          "%s is not deterministic. Use an expression that depends on the row alone."
              .formatted(text));
    }
    if (SubqueryExpression.hasSubquery(result)) {
      throw notBuiltIn(text);
    }
    boolean direct =
        (plan instanceof Project || plan instanceof Aggregate)
            && plan.children()
                .head()
                .outputSet()
                .equals(facts.queryExecution().analyzed().outputSet());
    return direct ? result : null;
  }

  private static List<Expression> optimize(Dataset<Row> facts, Stream<Expression> expressions) {
    // With every column whole, or Spark would prune the structs and number their fields anew.
    Seq<Attribute> whole = facts.queryExecution().analyzed().output();
    Column[] columns =
        Stream.concat(Seqs.<Expression>stream(whole), expressions)
            .map(expression -> ExpressionUtils.column(Expressions.alias(expression, "value")))
            .toArray(Column[]::new);
    LogicalPlan plan = facts.select(columns).queryExecution().optimizedPlan();
    Selection selection =
        Selection.of(plan)
            .orElseThrow(() -> new Refusal("an expression is too large. Store it as a column."));
    return Seqs.stream(plan.output()).skip(whole.size()).map(selection::inline).toList();
  }

  private static boolean hasAggregate(Expression expression) {
    return Expressions.nodes(expression).anyMatch(AggregateExpression.class::isInstance);
  }

  private static Refusal notBuiltIn(String text) {
    return new Refusal(
        ("%s uses a subquery or a function whose results may change without notice, such as a UDF."
                + " Use built-in functions, or store the value as a column.")
            .formatted(text));
  }
}
