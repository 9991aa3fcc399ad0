package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;
import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.SparkContext;
import org.apache.spark.Success$;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.sql.execution.SparkPlan;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer.OrderAnnotation;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.sparkmolap.partition.HashRing;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.TestSpark;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.Tpch;

/**
 * The bundle on separate executor processes. There are three until one is killed, so that its
 * buckets have more than one place to go.
 */
@TestMethodOrder(OrderAnnotation.class)
class ClusterIT {
  private static final List<String> EXECUTORS = List.of("0", "1", "2");
  private static final int BUCKETS = 12;

  /** One stage of buckets, which joins orders to their line items. */
  private static final String QUERY = "q12";

  private static SparkContext context;
  private static LoadedWorkload tpch;

  @BeforeAll
  static void start() throws IOException {
    ParquetTables parquet = LoadedWorkload.generate(new Tpch(0.01));
    // Cold JVMs are so slow that an idle executor would otherwise take another's bucket.
    context =
        LocalCluster.start(
            EXECUTORS.size(), TestSpark.conf().set("spark.locality.wait.process", "10s"));
    tpch = new LoadedWorkload(context, parquet);
    tpch.layOut("customer,part", BUCKETS);
    tpch.broadcasts(false);
    tpch.stockAnswer(QUERY);
  }

  @AfterAll
  static void stop() {
    context.stop();
  }

  @Test
  @Order(1)
  void aRepeatedQueryReadsFromTheCachesOfTheBucketsHomes() throws TimeoutException {
    assertThat(run(new BucketTasks())).isEqualTo(choices(0));

    SparkPlan plan = tpch.assertMatchesStockSpark(QUERY);

    assertThat(Plans.metric(plan, "bytesFromCache"))
        .isPositive()
        .isEqualTo(Plans.metric(plan, "bytesRead"));
  }

  @Test
  @Order(2)
  void theBucketsOfAnExecutorKilledInMidQueryGoToTheNextInTheChain() throws TimeoutException {
    String victim = choices(0).get(0);
    ProcessHandle process = LocalCluster.process(victim);
    // So that no new executor takes the victim's place, and a share of the ring with it.
    context.requestTotalExecutors(
        EXECUTORS.size() - 1, 0, scala.collection.immutable.Map$.MODULE$.empty());
    AtomicBoolean killed = new AtomicBoolean();

    Map<Integer, String> during =
        run(
            new BucketTasks() {
              @Override
              public void onTaskStart(SparkListenerTaskStart start) {
                if (start.taskInfo().executorId().equals(victim)) {
                  killed.set(process.destroyForcibly() || killed.get());
                }
              }
            });

    assertThat(killed).isTrue();
    assertThat(during).hasSize(BUCKETS).doesNotContainValue(victim);
    Map<Integer, String> expected = choices(0);
    expected.replaceAll((bucket, home) -> home.equals(victim) ? choices(1).get(bucket) : home);
    assertThat(run(new BucketTasks())).isEqualTo(expected);
  }

  @Test
  @Order(3)
  void queriesOfEachShapeMatchStockSparkOnTwoExecutors() {
    for (String query : List.of("q1", "q3", "q13", "q17", "q21")) {
      SparkPlan plan = tpch.assertMatchesStockSpark(query);
      assertThat(Plans.metric(plan, "containersRead")).as(query).isPositive();
    }
  }

  @Test
  @Order(4)
  void aCubeIsBuiltAndReadOnTheExecutors() {
    DerivedDataChecks.assertACubeAnswers(tpch.molap, tpch.stock);
  }

  @Test
  @Order(5)
  void anIndexIsBuiltReorganisedAndSearchedOnTheExecutors() {
    DerivedDataChecks.assertAnIndexAnswers(tpch.molap, tpch.stock);
  }

  /** Checks the query's answer, and returns the executor that last finished each bucket. */
  private static Map<Integer, String> run(BucketTasks tasks) throws TimeoutException {
    TestSpark.awaitListeners(context);
    context.addSparkListener(tasks);
    try {
      assertThat(Plans.readsALayout(tpch.assertMatchesStockSpark(QUERY))).isTrue();
      TestSpark.awaitListeners(context);
      return tasks.executors;
    } finally {
      context.removeSparkListener(tasks);
    }
  }

  /** Each bucket's executor at this place in its chain. */
  private static Map<Integer, String> choices(int place) {
    HashRing ring = new HashRing(EXECUTORS);
    Map<Integer, String> choices = new HashMap<>();
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
      choices.put(bucket, ring.choices(bucket).get(place));
    }
    return choices;
  }

  private static class BucketTasks extends SparkListener {
    final Map<Integer, String> executors = new ConcurrentHashMap<>();
    private final Set<Integer> stages = ConcurrentHashMap.newKeySet();

    @Override
    public void onStageSubmitted(SparkListenerStageSubmitted stage) {
      if (asJava(stage.stageInfo().rddInfos()).stream()
          .anyMatch(rdd -> rdd.name().equals("BucketRDD"))) {
        stages.add(stage.stageInfo().stageId());
      }
    }

    @Override
    public void onTaskEnd(SparkListenerTaskEnd end) {
      if (stages.contains(end.stageId()) && end.reason() == Success$.MODULE$) {
        executors.put(end.taskInfo().partitionId(), end.taskInfo().executorId());
      }
    }
  }
}
