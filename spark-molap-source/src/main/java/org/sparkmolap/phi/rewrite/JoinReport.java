package org.sparkmolap.phi.rewrite;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.plans.ExistenceJoin;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.internal.SessionState;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.phi.exec.BucketStrategy;

/**
 * How one join of a query would run.
 *
 * @param method {@code local}, {@code broadcast}, or {@code spark} where it is left to Spark
 * @param reason why it is not local; null if it is
 */
public record JoinReport(Join join, String method, @Nullable String reason) {

  /** Plans a query without running it, and reports on its joins. */
  public static List<JoinReport> of(SparkSession spark, String query) throws ParseException {
    SessionState state = spark.sessionState();
    // A clone has no current catalog, so names are resolved in the session itself.
    LogicalPlan analyzed =
        state
            .executePlan(state.sqlParser().parseQuery(query), CommandExecutionMode.SKIP())
            .analyzed();
    SparkSession plain = ((org.apache.spark.sql.classic.SparkSession) spark).cloneSession();
    plain.conf().set(PhiRewrite.ENABLED.key(), false);
    // Spark 4.3 pins the caller's settings to the thread for as long as a procedure runs.
    LogicalPlan optimized =
        SQLConf.withExistingConf(
            plain.sessionState().conf(),
            plain.sessionState().executePlan(analyzed, CommandExecutionMode.SKIP())::optimizedPlan);
    List<JoinReport> reports = new ArrayList<>();
    PhiRewrite.rewrite(optimized, new RegionPlanner(reports::add));
    Optional<String> unused = whyNoLayoutIsUsed(spark);
    return unused.isEmpty()
        ? reports
        : reports.stream()
            .map(report -> new JoinReport(report.join(), "spark", unused.get()))
            .toList();
  }

  private static Optional<String> whyNoLayoutIsUsed(SparkSession spark) {
    if (Seqs.stream(spark.sessionState().planner().strategies())
        .noneMatch(BucketStrategy.class::isInstance)) {
      return Optional.of("the session lacks MolapExtensions");
    }
    return PhiRewrite.ENABLED.isOn(spark.sessionState().conf())
        ? Optional.empty()
        : Optional.of(PhiRewrite.ENABLED.key() + " is false");
  }

  public String type() {
    return join.joinType() instanceof ExistenceJoin ? "EXISTENCE" : join.joinType().sql();
  }

  public String condition() {
    return Seqs.optional(join.condition()).map(Expression::sql).orElse("");
  }
}
