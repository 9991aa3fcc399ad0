package org.sparkmolap.shuffle;

import java.util.List;
import java.util.stream.LongStream;
import org.apache.spark.sql.catalyst.plans.physical.HashPartitioning;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.catalyst.plans.physical.RangePartitioning;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.CoalesceExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.GenerateExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.adaptive.ShuffleQueryStageExec;
import org.apache.spark.sql.execution.aggregate.HashAggregateExec;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.apache.spark.sql.execution.exchange.BroadcastExchangeExec;
import org.apache.spark.sql.execution.exchange.ENSURE_REQUIREMENTS$;
import org.apache.spark.sql.execution.exchange.Exchange;
import org.apache.spark.sql.execution.exchange.ReusedExchangeExec;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeExec;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.base.plan.ExactlySized;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.setting.Switch;
import org.sparkmolap.join.DestageBuildExec;
import org.sparkmolap.join.DestageHashJoinExec;

/**
 * Does beforehand what adaptive execution does only after a shuffle has written a file for each of
 * its 200 partitions in each task: it gives few rows few partitions.
 */
public final class SmallShuffles extends Rule<SparkPlan> {
  static final Switch ENABLED = new Switch("spark.molap.smallShuffles.enabled");

  private static final int UNKNOWN = Integer.MAX_VALUE;

  @Override
  public SparkPlan apply(SparkPlan plan) {
    SQLConf conf = conf();
    // Who sets a number of partitions, or turns coalescing off, means it.
    if (!conf.coalesceShufflePartitionsEnabled()
        || conf.contains(SQLConf.SHUFFLE_PARTITIONS().key())
        || conf.contains(SQLConf.COALESCE_PARTITIONS_INITIAL_PARTITION_NUM().key())
        || conf.contains(SQLConf.COALESCE_PARTITIONS_MIN_PARTITION_NUM().key())
        || !plan.exists(ShuffleExchangeExec.class::isInstance)
        || RequestedPartitions.occurIn(plan)
        || !ENABLED.isOn(conf)) {
      return plan;
    }
    return rewrite(plan, conf, true);
  }

  /** Partitions are {@code free} to change unless an operator above pairs them with others. */
  private static SparkPlan rewrite(SparkPlan plan, SQLConf conf, boolean free) {
    boolean childrenFree = plan instanceof Exchange || (free && plan.children().size() == 1);
    SparkPlan node = plan.mapChildren(child -> rewrite(child, conf, childrenFree));
    if (!free) {
      return node;
    }
    if (node instanceof DestageHashJoinExec join) {
      List<SparkPlan> sides = Seqs.list(Seqs.map(join.children(), SmallShuffles::belowBuild));
      int needed = Math.max(needed(sides.get(0), conf), needed(sides.get(1), conf));
      boolean fewer = sides.stream().allMatch(side -> needed < partitions(side));
      return fewer ? join.mapChildren(side -> repartition(side, needed)) : node;
    }
    if (!isSparksOwn(node)) {
      return node;
    }
    SparkPlan input = node.children().head();
    boolean sorts = node.outputPartitioning() instanceof RangePartitioning;
    if (sorts && isTiny(input, conf)) {
      // One task sorts them all, with no job to sample them and none to shuffle them.
      return new CoalesceExec(1, input);
    }
    // Only operators that can spill get larger partitions.
    int needed = sorts || input instanceof HashAggregateExec ? needed(node, conf) : UNKNOWN;
    return needed < partitions(node) ? repartition(node, needed) : node;
  }

  /** Whether it is a shuffle that no user asked for. */
  private static boolean isSparksOwn(SparkPlan plan) {
    return plan instanceof ShuffleExchangeExec shuffle
        && shuffle.shuffleOrigin() instanceof ENSURE_REQUIREMENTS$
        && (shuffle.outputPartitioning() instanceof HashPartitioning
            || shuffle.outputPartitioning() instanceof RangePartitioning);
  }

  /** Enough partitions for a shuffle's estimated size, and for all task slots. */
  private static int needed(SparkPlan shuffle, SQLConf conf) {
    if (!isSparksOwn(shuffle) || !hasKnownSize(shuffle)) {
      return UNKNOWN;
    }
    long advised = (long) conf.getConf(SQLConf.ADVISORY_PARTITION_SIZE_IN_BYTES());
    return Seqs.optional(shuffle.children().head().logicalLink())
        .map(rows -> (int) Math.ceil(rows.stats().sizeInBytes().toDouble() / (double) advised))
        .map(count -> Math.max(count, shuffle.sparkContext().defaultParallelism()))
        .orElse(UNKNOWN);
  }

  /**
   * Whether it only thins out a finished shuffle that no user asked for, and that would be
   * coalesced to one partition.
   */
  private static boolean isTiny(SparkPlan plan, SQLConf conf) {
    if (plan instanceof ShuffleQueryStageExec stage) {
      long most = (long) conf.getConf(SQLConf.COALESCE_PARTITIONS_MIN_PARTITION_SIZE());
      return stage.shuffle().shuffleOrigin() instanceof ENSURE_REQUIREMENTS$
          && stage.isMaterialized()
          && stage.mapStats().exists(map -> LongStream.of(map.bytesByPartitionId()).sum() <= most);
    }
    return (plan instanceof HashAggregateExec
            || plan instanceof ProjectExec
            || plan instanceof FilterExec)
        && isTiny(plan.children().head(), conf);
  }

  /** Other sources report compressed sizes or none, and Spark's estimates ignore added rows. */
  private static boolean hasKnownSize(SparkPlan plan) {
    if (plan instanceof ExactlySized || plan instanceof BroadcastExchangeExec) {
      return true;
    } else if (plan instanceof BatchScanExec scan) {
      return scan.scan() instanceof ExactlySized;
    } else if (plan instanceof QueryStageExec stage) {
      return hasKnownSize(stage.plan());
    } else if (plan instanceof ReusedExchangeExec reused) {
      // Copies of a plan must stay equal, or Spark would compute each on its own.
      return hasKnownSize(reused.child());
    }
    return plan.children().nonEmpty()
        && !(plan instanceof GenerateExec)
        && Seqs.stream(plan.children()).allMatch(SmallShuffles::hasKnownSize);
  }

  private static int partitions(SparkPlan plan) {
    return plan.outputPartitioning().numPartitions();
  }

  private static SparkPlan belowBuild(SparkPlan side) {
    return side instanceof DestageBuildExec build ? build.child() : side;
  }

  private static SparkPlan repartition(SparkPlan plan, int count) {
    if (!(plan instanceof ShuffleExchangeExec shuffle)) {
      return plan.mapChildren(child -> repartition(child, count));
    }
    Partitioning fewer =
        shuffle.outputPartitioning() instanceof RangePartitioning range
            ? new RangePartitioning(range.ordering(), count)
            : new HashPartitioning(
                ((HashPartitioning) shuffle.outputPartitioning()).expressions(), count);
    return shuffle.makeCopy(
        Seqs.<Object>stream(shuffle.productIterator().toList())
            .map(argument -> argument instanceof Partitioning ? fewer : argument)
            .toArray());
  }
}
