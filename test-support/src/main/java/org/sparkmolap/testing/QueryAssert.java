package org.sparkmolap.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeLike;

/** Runs a query once, then makes statements about its answer and its final plan. */
public final class QueryAssert {
  private final SparkSession stock;
  private final Function<SparkSession, Dataset<Row>> query;
  private final Dataset<Row> result;
  private final List<String> answer;
  private final String description;

  private QueryAssert(
      SparkSession tested,
      SparkSession stock,
      Function<SparkSession, Dataset<Row>> query,
      String description) {
    this.stock = stock;
    this.query = query;
    this.description = description;
    this.result = query.apply(tested);
    this.answer = Answers.lines(result.collectAsList());
  }

  /** Runs SQL whose table names hold the same rows in both sessions. */
  public static QueryAssert assertThatQuery(SparkSession tested, SparkSession stock, String sql) {
    return new QueryAssert(tested, stock, spark -> spark.sql(sql), sql);
  }

  /** Runs a DataFrame that can be built in both sessions. */
  public static QueryAssert assertThatQuery(
      SparkSession tested, SparkSession stock, Function<SparkSession, Dataset<Row>> query) {
    return new QueryAssert(tested, stock, query, "the DataFrame");
  }

  /** Stock Spark gives the same types and the same rows, in any order. */
  public QueryAssert matchesStockSpark() {
    assertThat(answer.stream().sorted().toList())
        .as(this::describe)
        .isEqualTo(stockAnswer().stream().sorted().toList());
    return this;
  }

  /** Stock Spark gives the same types and the same rows, in the same order. */
  public QueryAssert matchesStockSparkInOrder() {
    assertThat(answer).as(this::describe).isEqualTo(stockAnswer());
    return this;
  }

  public QueryAssert hasNoShuffle() {
    assertThat(Plans.nodesAndSubqueries(plan()).anyMatch(ShuffleExchangeLike.class::isInstance))
        .as(() -> "a shuffle in " + describe())
        .isFalse();
    return this;
  }

  public QueryAssert hasNoShuffleUnderAJoin() {
    assertThat(Plans.shufflesUnderAJoin(plan()))
        .as(() -> "a shuffle under a join in " + describe())
        .isFalse();
    return this;
  }

  /** The name of some node of the plan contains this text. */
  public QueryAssert hasNode(String name) {
    assertThat(nodeCount(name)).as(() -> name + " in " + describe()).isPositive();
    return this;
  }

  /** The name of no node of the plan contains this text. */
  public QueryAssert hasNoNode(String name) {
    assertThat(nodeCount(name)).as(() -> name + " in " + describe()).isZero();
    return this;
  }

  public long nodeCount(String name) {
    return Plans.nodesAndSubqueries(plan()).filter(node -> node.nodeName().contains(name)).count();
  }

  /** The sum of a metric over the plan. */
  public long metric(String name) {
    return Plans.metric(plan(), name);
  }

  /** The sum of a metric over the nodes of one class, outside subqueries. */
  public long metric(Class<? extends SparkPlan> type, String name) {
    return Plans.nodes(plan())
        .filter(type::isInstance)
        .mapToLong(node -> node.longMetric(name).value())
        .sum();
  }

  /** The rows, as {@link Answers} renders them. */
  public List<String> answer() {
    return answer;
  }

  public SparkPlan plan() {
    return result.queryExecution().executedPlan();
  }

  private List<String> stockAnswer() {
    Dataset<Row> expected = query.apply(stock);
    assertThat(result.schema().catalogString())
        .as(this::describe)
        .isEqualTo(expected.schema().catalogString());
    return Answers.lines(expected.collectAsList());
  }

  private String describe() {
    return description + "\n" + plan();
  }
}
