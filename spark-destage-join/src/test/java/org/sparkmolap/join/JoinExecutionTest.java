package org.sparkmolap.join;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.memory.MemoryConsumer;
import org.apache.spark.memory.MemoryMode;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.catalyst.expressions.codegen.ByteCodeStats;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.execution.CollapseCodegenStages;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.SessionPair;
import org.sparkmolap.testing.TestSpark;
import scala.Option;

class JoinExecutionTest {
  /** HotSpot compiles no larger method. */
  private static final int JIT_LIMIT_BYTES = 8000;

  private static final String SPILLING_JOIN =
      "SELECT /*+ SHUFFLE_HASH(r) */ l.id, r.id FROM range(0, 4000, 1, 2) l JOIN range(0, 4000, 1, 2) r ON l.id + 1 = r.id + 2";

  private static final AtomicBoolean SAW_FILES = new AtomicBoolean();

  private final SessionPair sessions =
      JoinSessions.create().setOurs("spark.sql.adaptive.enabled", false);

  @AfterEach
  void nothingLeaks() throws InterruptedException {
    // A failed job returns before its tasks have ended.
    SparkEnv env = SparkEnv.get();
    for (int i = 0;
        i < 2000
            && (env.memoryManager().executionMemoryUsed() > 0
                || !JoinSessions.spillFiles().isEmpty());
        i++) {
      Thread.sleep(10);
    }
    JoinSessions.assertNothingLeaked();
  }

  @Test
  void fiveJoinsRunInOneLoopOfSmallMethods() {
    sessions
        .setOurs(JoinSettings.MAX_MEMORY, "8k")
        .view(
            "t",
            "SELECT id % 400 k, id v, string(id) s, CAST(id / 7 AS DECIMAL(15, 2)) d FROM range(0, 500, 1, 2)");
    QueryAssert query =
        sessions
            .assertThatQuery(
                """
                SELECT /*+ SHUFFLE_HASH(b, c, d, e, f) */
                       a.v % 7, count(*), sum(a.d * b.d), sum(c.d + d.d), sum(length(e.s))
                FROM t a JOIN t b ON a.k = b.k
                LEFT JOIN t c ON a.k = c.k AND c.v > b.v
                LEFT JOIN t d ON a.k = d.k AND d.s <> a.s
                JOIN t e ON a.k = e.k AND e.v >= coalesce(d.v, 0)
                LEFT ANTI JOIN t f ON a.k = f.k AND f.v > e.v + 450 - a.k
                GROUP BY 1
                """)
            .matchesStockSpark();
    assertThat(query.metric("packetsDestaged")).isPositive();
    WholeStageCodegenExec stage =
        Plans.nodes(query.plan())
            .filter(
                node ->
                    node instanceof WholeStageCodegenExec && JoinSessions.joins(node).size() == 5)
            .map(WholeStageCodegenExec.class::cast)
            .reduce((upper, lower) -> lower)
            .orElseThrow();
    String code = stage.doCodeGen()._2().body();
    assertThat(code.split("\\.find\\(")).hasSizeGreaterThan(5);
    assertThat(code.split("void destagehashjoin_emit")).hasSize(5 + 1);
    ByteCodeStats compiled = CodeGenerator.compile(stage.doCodeGen()._2())._2();
    assertThat(compiled.maxMethodCodeSize()).isLessThan(JIT_LIMIT_BYTES / 4);
  }

  @Test
  void aLongChainIsReturnedInStepsWhileMoreProbeRowsArrive() {
    sessions
        .view("hot", "SELECT id % 2 k, id v FROM range(0, 1200, 1, 2)")
        .view("pair", "SELECT id % 3 k, id w FROM range(0, 6, 1, 2)");
    sessions
        .assertThatQuery(
            """
            SELECT /*+ SHUFFLE_HASH(b, hot) */ a.w, b.w, n, v
            FROM (SELECT *, explode(array(1, 2)) n FROM (SELECT * FROM pair DISTRIBUTE BY k)) a
            JOIN pair b ON a.k = b.k
            FULL JOIN hot ON a.k = hot.k AND v % 10 <> n + a.w
            """)
        .matchesStockSpark()
        .hasNoNode("SortMergeJoin");
  }

  @ParameterizedTest
  @CsvSource({"3, *", "700, *", "3, 'count(*), bit_xor(xxhash64(*))'"})
  void givesItsMemoryToAnOperatorThatHoldsAMatchedRow(int atRow, String select) {
    sessions
        .setOurs(JoinSettings.MAX_MEMORY, "256k")
        .setOurs("spark.sql.shuffle.partitions", 1)
        .view("b", "SELECT id % 3 k, string(id) s FROM range(0, 3000, 1, 2)")
        .view("p", "SELECT id % 4 + 1 k, id v FROM range(0, 8, 1, 2)");
    sessions.stock().udf().register("greedy", (Long v) -> v, DataTypes.LongType);
    AtomicInteger rows = new AtomicInteger();
    sessions
        .ours()
        .udf()
        .register(
            "greedy",
            (Long v) -> {
              if (rows.incrementAndGet() == atRow) {
                takeAllMemoryForAMoment();
              }
              return v;
            },
            DataTypes.LongType);
    QueryAssert query =
        sessions
            .assertThatQuery(
                """
                SELECT %s FROM (SELECT /*+ SHUFFLE_HASH(b) */ greedy(v), s
                                FROM p FULL JOIN b ON p.k = b.k AND right(s, 1) <> string(v))
                """
                    .formatted(select))
            .matchesStockSpark();
    assertThat(query.metric("packetsDestaged")).isPositive();
    assertThat(query.metric("peakMemory")).isLessThan(256 << 10);
  }

  private static void takeAllMemoryForAMoment() {
    MemoryConsumer operator =
        new MemoryConsumer(TaskContext.get().taskMemoryManager(), MemoryMode.ON_HEAP) {
          @Override
          public long spill(long size, MemoryConsumer trigger) {
            return 0;
          }
        };
    operator.freeMemory(operator.acquireMemory(1L << 50));
  }

  @Test
  void runsOnAThreadWithNoActiveSession() {
    SparkPlan plan = sessions.ours().sql(SPILLING_JOIN).queryExecution().executedPlan();
    SparkSession.clearActiveSession();
    assertThat(plan.execute().count()).isEqualTo(3999);
  }

  @Test
  void theFirstRowOfAHugeKeyComesBeforeTheRestAreMade() {
    Dataset<Row> join =
        sessions
            .ours()
            .sql(
                "SELECT /*+ SHUFFLE_HASH(r) */ * FROM range(0, 1, 1, 2) l JOIN range(0, 20000, 1, 2) r ON l.id = r.id DIV 20000");
    SparkPlan plan = join.queryExecution().executedPlan();
    assertThat(plan.executeTake(1)).hasSize(1);
    assertThat(JoinSessions.joins(plan).get(0).longMetric("numOutputRows").value())
        .isBetween(1L, 1000L);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 120})
  void carriesNestedColumnsAndVeryWideRows(int width) {
    String columns =
        IntStream.range(0, width).mapToObj(i -> "id + " + i + " c" + i).collect(joining(", "));
    sessions
        .setOurs(JoinSettings.MAX_MEMORY, "8k")
        .view(
            "t",
            "SELECT id k, map(id, array(string(id), NULL)) m, named_struct('a', id * 1e20BD) s, NULL n, "
                + columns
                + " FROM range(0, 150, 1, 2)");
    QueryAssert query =
        sessions
            .assertThatQuery("SELECT * FROM t a FULL JOIN t b ON a.k = b.k + 50")
            .matchesStockSpark();
    assertThat(query.metric("packetsDestaged")).isPositive();
  }

  @Test
  void keysAndConditionsMayHoldSubqueriesAndExpressionsWithoutGeneratedCode() {
    sessions
        .setOurs(JoinSettings.MAX_MEMORY, "4k")
        .assertThatQuery(
            """
            SELECT * FROM (SELECT id a FROM range(0, 300, 1, 2)) LEFT JOIN (SELECT id b FROM range(0, 200, 1, 2))
            ON a = aggregate(array(b), 1L, (x, y) -> x + y) AND a + b > (SELECT max(id) FROM range(50))
            """)
        .matchesStockSpark()
        .hasNode("DestageHashJoin");
  }

  @Test
  void aBucketLocalJoinPairsPartitionsAsTheyAre() {
    SparkPlan left = sessions.ours().range(0, 30, 1, 3).queryExecution().sparkPlan();
    SparkPlan right = sessions.ours().range(0, 60, 2, 3).queryExecution().sparkPlan();
    SparkPlan plan =
        sessions
            .ours()
            .withActive(
                () ->
                    new CollapseCodegenStages(new AtomicInteger())
                        .apply(
                            DestageHashJoinExec.bucketLocal(
                                LeftSemi$.MODULE$,
                                Seqs.from(Seqs.list(left.output())),
                                Seqs.from(Seqs.list(right.output())),
                                BuildLeft$.MODULE$,
                                Option.empty(),
                                left,
                                right)));
    assertThat(plan.outputPartitioning()).isEqualTo(new UnknownPartitioning(3));
    assertThat(Stream.of(plan.executeCollect()).map(row -> row.getLong(0)))
        .containsExactlyInAnyOrder(0L, 2L, 4L, 6L, 8L);
  }

  @Test
  void anEarlyLimitLeavesNoFiles() {
    sessions.setOurs(JoinSettings.MAX_MEMORY, "8k");
    QueryAssert query = sessions.assertThatQuery(SPILLING_JOIN + " LIMIT 3");
    assertThat(query.answer()).hasSize(3);
    assertThat(query.metric("spillSize")).isPositive();
  }

  @Test
  void aFailureLeavesNoFiles() {
    assertThatThrownBy(
            () ->
                runSpillingJoin(
                    id -> {
                      SAW_FILES.compareAndSet(false, !JoinSessions.spillFiles().isEmpty());
                      throw new IllegalStateException("the user's fault");
                    }))
        .hasRootCauseMessage("the user's fault");
    assertThat(SAW_FILES).isTrue();
  }

  @Test
  void aCancellationLeavesNoFiles() {
    assertThatThrownBy(
            () ->
                runSpillingJoin(
                    id -> {
                      SAW_FILES.compareAndSet(false, !JoinSessions.spillFiles().isEmpty());
                      TestSpark.context().cancelAllJobs();
                      while (!TaskContext.get().isInterrupted()) {
                        Thread.sleep(1);
                      }
                      return id;
                    }))
        .hasMessageContaining("cancel");
    assertThat(SAW_FILES).isTrue();
  }

  private void runSpillingJoin(UDF1<Long, Long> onEachRow) {
    SAW_FILES.set(false);
    sessions.setOurs(JoinSettings.MAX_MEMORY, "8k");
    sessions.ours().udf().register("each", onEachRow, DataTypes.LongType);
    sessions.ours().sql(SPILLING_JOIN).toDF("a", "b").selectExpr("each(a + b)").collectAsList();
  }
}
