package org.sparkmolap.phi.exec;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.optimizer.BuildSide;
import org.apache.spark.sql.catalyst.plans.ExistenceJoin;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.logical.BROADCAST$;
import org.apache.spark.sql.catalyst.plans.logical.HintInfo;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.JoinStrategyHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.SHUFFLE_MERGE$;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.sparkmolap.base.plan.BinaryLogical;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;
import scala.collection.immutable.Seq;

/**
 * An equi-join that moves no row of its large side: partition <i>n</i> of one child is joined with
 * partition <i>n</i> of the other, or else with all of a broadcast build side.
 *
 * <p>It is not a {@code Join}, so that no later rule, of adaptive execution either, takes it apart.
 */
public final class BucketJoin extends BinaryLogical {
  private static final long serialVersionUID = 1L;

  private final JoinType joinType;
  private final Option<Expression> condition;
  private final JoinHint usersHint;
  private final BuildSide buildSide;
  private final boolean broadcast;
  private final Statistics estimate;

  public BucketJoin(
      JoinType joinType,
      Option<Expression> condition,
      JoinHint usersHint,
      BuildSide buildSide,
      boolean broadcast,
      Statistics estimate,
      LogicalPlan left,
      LogicalPlan right) {
    super(left, right);
    this.joinType = joinType;
    this.condition = condition;
    this.usersHint = usersHint;
    this.buildSide = buildSide;
    this.broadcast = broadcast;
    this.estimate = estimate;
  }

  @Override
  public List<?> arguments() {
    return List.of(joinType, condition, usersHint, buildSide, broadcast, estimate);
  }

  public boolean isBroadcast() {
    return broadcast;
  }

  BuildSide buildSide() {
    return buildSide;
  }

  Join withoutBuckets() {
    return new Join(left(), right(), joinType, condition, usersHint);
  }

  /** The same join in Spark's terms, with the hint to broadcast, or else to merge. */
  public Join asJoin() {
    JoinStrategyHint strategy = broadcast ? BROADCAST$.MODULE$ : SHUFFLE_MERGE$.MODULE$;
    Option<HintInfo> hint = Option.apply(new HintInfo(Option.apply(strategy)));
    JoinHint hints =
        buildSide instanceof BuildLeft$
            ? new JoinHint(hint, Option.empty())
            : new JoinHint(Option.empty(), hint);
    return new Join(left(), right(), joinType, condition, hints);
  }

  @Override
  public Seq<Attribute> output() {
    return withoutBuckets().output();
  }

  @Override
  public AttributeSet producedAttributes() {
    return joinType instanceof ExistenceJoin existence
        ? AttributeSet.apply(existence.exists())
        : super.producedAttributes();
  }

  @Override
  public Statistics stats() {
    return estimate;
  }

  @Override
  public scala.collection.Iterator<Object> stringArgs() {
    return Seqs.<Object>of(joinType, condition, broadcast ? "broadcast" : "local", buildSide)
        .iterator();
  }
}
