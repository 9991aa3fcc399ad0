package org.sparkmolap.testing;

import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.AdaptiveSparkPlanExec;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.exchange.ReusedExchangeExec;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeLike;

/** Looks into physical plans, through the wrappers of adaptive execution. */
public final class Plans {
  private Plans() {}

  /** The node and all below it, without subqueries. */
  public static Stream<SparkPlan> nodes(SparkPlan plan) {
    return Stream.concat(Stream.of(plan), children(plan).stream().flatMap(Plans::nodes));
  }

  /** The node and all below it, with the plans of their subqueries. */
  public static Stream<SparkPlan> nodesAndSubqueries(SparkPlan plan) {
    return nodes(plan)
        .flatMap(
            node ->
                Stream.concat(
                    Stream.of(node),
                    asJava(node.subqueries()).stream().flatMap(Plans::nodesAndSubqueries)));
  }

  /** Whether any join, in a subquery too, has a shuffle anywhere below it. */
  public static boolean shufflesUnderAJoin(SparkPlan plan) {
    return nodesAndSubqueries(plan)
        .filter(node -> node.nodeName().contains("Join"))
        .flatMap(Plans::nodes)
        .anyMatch(ShuffleExchangeLike.class::isInstance);
  }

  /** Whether any table, in a subquery too, is read from a Φ layout. */
  public static boolean readsALayout(SparkPlan plan) {
    return nodesAndSubqueries(plan).anyMatch(node -> node.nodeName().equals("MolapBucketScan"));
  }

  /** The sum of a metric over all nodes that have it. */
  public static long metric(SparkPlan plan, String name) {
    return nodesAndSubqueries(plan)
        .flatMap(node -> Stream.ofNullable(asJava(node.metrics()).get(name)))
        .distinct()
        .mapToLong(metric -> metric.value())
        .sum();
  }

  private static List<SparkPlan> children(SparkPlan plan) {
    if (plan instanceof AdaptiveSparkPlanExec adaptive) {
      return List.of(adaptive.executedPlan());
    }
    if (plan instanceof QueryStageExec stage) {
      return List.of(stage.plan());
    }
    if (plan instanceof ReusedExchangeExec reused) {
      return List.of(reused.child());
    }
    return asJava(plan.children());
  }
}
