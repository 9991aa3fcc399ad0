package org.sparkmolap.aggregate;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.memory.MemoryConsumer;
import org.apache.spark.memory.MemoryMode;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.BlockId;
import org.apache.spark.util.TaskCompletionListener;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.SessionPair;

/** Aggregates in tasks where another operator, here the function {@code squeeze}, takes memory. */
class AggregateMemoryTest {
  private static final long GIVE_BACK = Long.MAX_VALUE;

  private final SessionPair sessions = SessionPair.with(new AggregateExtensions());

  /** Takes all of the task's memory, even from others, and then gives some back. */
  private static final class Rival extends MemoryConsumer {
    Rival(long leave) {
      super(TaskContext.get().taskMemoryManager(), MemoryMode.ON_HEAP);
      freeMemory(Math.min(acquireMemory(Long.MAX_VALUE / 2), leave));
      TaskContext.get()
          .addTaskCompletionListener((TaskCompletionListener) task -> freeMemory(getUsed()));
    }

    @Override
    public long spill(long size, MemoryConsumer trigger) {
      return 0;
    }
  }

  @BeforeEach
  void registerSqueeze() {
    UDF2<Boolean, Long, Boolean> squeeze = (now, leave) -> !now || new Rival(leave).getUsed() >= 0;
    UDF2<Boolean, Long, Boolean> idle = (now, leave) -> true;
    sessions.ours().udf().register("squeeze", squeeze, DataTypes.BooleanType);
    sessions.stock().udf().register("squeeze", idle, DataTypes.BooleanType);
  }

  @AfterEach
  void leavesNoSpillFile() {
    assertThat(
            Seqs.<BlockId>stream(SparkEnv.get().blockManager().diskBlockManager().getAllBlocks()))
        .noneMatch(block -> block.name().startsWith("temp_local"));
  }

  private void rows(String when, long leave) {
    sessions.view(
        "t",
        """
        SELECT id, id %% 5000 AS k, CAST(999999999999999999 - id AS DECIMAL(18, 0)) * 5000 AS v
        FROM range(0, 15000, 1, 1) WHERE squeeze(%s, %sL)
        """
            .formatted(when, leave));
  }

  private QueryAssert assertSpills(String sql) {
    QueryAssert query = sessions.assertThatQuery(sql).matchesStockSpark();
    assertThat(query.metric(MolapAggregateExec.class, MolapAggregateExec.SPILL_SIZE)).isPositive();
    return query;
  }

  @ParameterizedTest
  @ValueSource(strings = {"k", "concat(repeat('x', k % 12), k)", "array(k), k % 2"})
  void spillsWhenMemoryIsRefused(String keys) {
    rows("id = 0", 100_000);
    assertSpills(
        "SELECT %1$s, sum(v), avg(v), min(id), first(id), last(id) FROM t GROUP BY %1$s"
            .formatted(keys));
  }

  @Test
  void spillsWhileItTakesBatches() {
    TestWarehouse warehouse =
        new TestWarehouse().create("t", "SELECT id, 'a long key ' || id % 7 AS s FROM range(3000)");
    warehouse.sql("ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (id)");
    warehouse.sql("CALL molap.system.phi_partition('db', buckets => 1)");
    MapPartitionsFunction<Row, Row> squeezed =
        rows -> new Rival(50_000).getUsed() >= 0 ? rows : null;

    QueryAssert query =
        warehouse.assertThatQuery(
            spark -> {
              Dataset<Row> groups = spark.sql("SELECT id, s, sum(id) FROM t GROUP BY id, s");
              return spark.equals(warehouse.stock())
                  ? groups
                  : groups.mapPartitions(squeezed, groups.encoder());
            });

    assertThat(query.matchesStockSpark().metric(MolapAggregateExec.BATCHED_ROWS)).isEqualTo(3000);
    assertThat(query.metric(MolapAggregateExec.class, MolapAggregateExec.SPILL_SIZE)).isPositive();
  }

  @Test
  void finishesWithNoMemoryAtAll() {
    rows("id = 0", 0);
    assertSpills("SELECT DISTINCT concat('a long key ', k % 1500) FROM t");
  }

  @Test
  void givesMemoryBackWhileItReadsRows() {
    rows("id % 4000 = 3999", GIVE_BACK);
    assertSpills("SELECT k, sum(v), first(id) FROM t GROUP BY k");
  }

  @Test
  void givesMemoryBackWhileItHandsOutGroups() {
    rows("false", 0);
    assertSpills(
        "SELECT concat('a long key ', k), sum(v) FROM t GROUP BY 1"
            + " HAVING squeeze(min(id) % 1000 = 7, "
            + GIVE_BACK
            + "L)");
  }

  @Test
  void removesItsFilesWhenALimitEndsTheTask() {
    rows("id = 0", 0);
    assertSpills("SELECT count(*) FROM (SELECT k FROM t GROUP BY k HAVING count(*) = 3 LIMIT 5)");
  }

  @Test
  void aPartialAggregateThatReducesLittleStopsHashingRatherThanSpill() {
    // Few enough partitions for a shuffle that needs no memory. The join gives several rows a turn.
    sessions.view(
        "t",
        """
        SELECT /*+ BROADCAST(b) */ concat('a long key ', a.id % 4000, '/', b.id) AS k,
          CAST(a.id AS DECIMAL(12, 1)) AS v
        FROM range(0, 10000, 1, 2) a CROSS JOIN range(2) b WHERE squeeze(a.id % 5000 = 0, 50000L)
        """);
    String sql = "SELECT k, count(*), avg(v) FROM t GROUP BY k";
    QueryAssert query = sessions.assertThatQuery(sql).matchesStockSpark();
    assertThat(query.metric(MolapAggregateExec.class, MolapAggregateExec.SPILL_SIZE)).isZero();
    assertThat(query.metric(MolapAggregateExec.class, MolapAggregateExec.OUTPUT_ROWS))
        .isGreaterThan(3 * 8000);
    sessions.set(AggregateSettings.BYPASS, false);
    assertThat(assertSpills(sql).metric(MolapAggregateExec.class, MolapAggregateExec.OUTPUT_ROWS))
        .isEqualTo(3 * 8000);
  }
}
