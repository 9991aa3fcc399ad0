package org.sparkmolap.phi.rewrite;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.plans.ExistenceJoin;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.internal.SessionState;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.phi.exec.BucketJoin;
import org.sparkmolap.plan.Seqs;

/**
 * How one join of a query would run.
 *
 * @param method {@code local}, {@code broadcast}, or {@code spark} where it is left to Spark
 * @param reason why it is not local; null if it is
 */
public record JoinReport(String type, String condition, String method, @Nullable String reason) {

  /** Plans a query without running it, and reports on its joins from the last to the first. */
  public static List<JoinReport> of(SparkSession spark, String query) throws ParseException {
    org.apache.spark.sql.classic.SparkSession plain =
        ((org.apache.spark.sql.classic.SparkSession) spark).cloneSession();
    plain.conf().set(PhiRewrite.ENABLED.key(), false);
    // A clone has no current catalog, so names are resolved in the session itself.
    SessionState state = spark.sessionState();
    LogicalPlan parsed =
        state
            .executePlan(state.sqlParser().parseQuery(query), CommandExecutionMode.SKIP())
            .analyzed();
    LogicalPlan optimized =
        plain.sessionState().executePlan(parsed, CommandExecutionMode.SKIP()).optimizedPlan();
    return nodes(PhiRewrite.rewrite(optimized, new RegionPlanner(new RoleScans(), true)))
        .flatMap(node -> of(node).stream())
        .toList();
  }

  private static Optional<JoinReport> of(LogicalPlan node) {
    String reason =
        Seqs.optional(node.getTagValue(JoinStep.REASON))
            .orElse("its type or condition is left to Spark");
    if (node instanceof BucketJoin join) {
      return Optional.of(
          join.isBroadcast()
              ? of(join.asJoin(), "broadcast", reason)
              : of(join.asJoin(), "local", null));
    }
    return node instanceof Join join ? Optional.of(of(join, "spark", reason)) : Optional.empty();
  }

  private static JoinReport of(Join join, String method, @Nullable String reason) {
    String condition = Seqs.optional(join.condition()).map(Expression::sql).orElse("");
    String type = join.joinType() instanceof ExistenceJoin ? "EXISTENCE" : join.joinType().sql();
    return new JoinReport(type, condition, method, reason);
  }

  private static Stream<LogicalPlan> nodes(LogicalPlan plan) {
    Stream<LogicalPlan> below =
        Seqs.<LogicalPlan>stream(Seqs.concat(plan.children(), plan.subqueries()));
    return Stream.concat(Stream.of(plan), below.flatMap(JoinReport::nodes));
  }
}
