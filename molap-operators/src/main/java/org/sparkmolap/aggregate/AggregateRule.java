package org.sparkmolap.aggregate;

import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.aggregate.HashAggregateExec;
import org.apache.spark.sql.execution.joins.BaseJoinExec;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.aggregate.expression.StandIn;
import org.sparkmolap.base.plan.Seqs;

/** Puts our aggregate and faster expressions into a plan that is about to become code. */
final class AggregateRule extends Rule<SparkPlan> {
  /** Our code is longer than Spark's, and must not take a method past what the JIT compiles. */
  private static final int MAX_STAND_INS_IN_A_NODE = 32;

  private final SparkSession session;

  AggregateRule(SparkSession session) {
    this.session = session;
  }

  @Override
  public SparkPlan apply(SparkPlan plan) {
    SQLConf conf = session.sessionState().conf();
    boolean generatesCode =
        conf.wholeStageEnabled()
            && !conf.getConfString(SQLConf.CODEGEN_FACTORY_MODE().key()).equals("NO_CODEGEN");
    return generatesCode ? rewrite(plan, conf) : plan;
  }

  private static SparkPlan rewrite(SparkPlan plan, SQLConf conf) {
    SparkPlan node = plan;
    // Settings are read only where they matter, so that SET can mend a bad one.
    if (plan instanceof HashAggregateExec aggregate) {
      node =
          Replaced.of(aggregate, AggregateSettings.of(conf))
              .<SparkPlan>map(MolapAggregateExec::of)
              .orElse(plan);
    } else if (!evaluated(plan).isEmpty()) {
      node = withStandIns(plan, AggregateSettings.of(conf));
    }
    node.copyTagsFrom(plan);
    return node.mapChildren(child -> rewrite(child, conf));
  }

  private static SparkPlan withStandIns(SparkPlan node, AggregateSettings settings) {
    List<Expression> evaluated = evaluated(node);
    long standIns = evaluated.stream().map(settings::rewrite).mapToLong(StandIn::count).sum();
    return standIns == 0 || standIns > MAX_STAND_INS_IN_A_NODE
        ? node
        : node.mapExpressions(e -> evaluated.contains(e) ? settings.rewrite(e) : e);
  }

  /** The expressions that a node only evaluates; Spark looks into others, such as join keys. */
  private static List<Expression> evaluated(SparkPlan node) {
    if (node instanceof ProjectExec || node instanceof FilterExec) {
      return Seqs.list(node.expressions());
    }
    return node instanceof BaseJoinExec join
        ? Seqs.optional(join.condition()).stream().toList()
        : List.of();
  }
}
