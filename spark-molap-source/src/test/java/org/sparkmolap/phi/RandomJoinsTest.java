package org.sparkmolap.phi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.exchange.Exchange;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;

/**
 * Random schemas, dirty rows and queries against stock Spark. For a long run, raise {@code
 * -Dphi.schemas} and {@code -Dphi.queries}.
 */
class RandomJoinsTest {
  private static final int FIRST_SEED = Integer.getInteger("phi.seed", 3);
  private static final int SCHEMAS = Integer.getInteger("phi.schemas", 1);
  private static final int QUERIES = Integer.getInteger("phi.queries", 24);

  private static final String PARTITIONS = "spark.sql.shuffle.partitions";

  private long queries;
  private long joins;
  private long localJoins;
  private long copiesRead;
  private long everyBucket;

  @Test
  void answersEqualStockSparksBeforeAppendsWhileStaleAndAfterARefresh() {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + SCHEMAS; seed++) {
      try {
        run(new Random(seed * 7919L));
      } catch (Exception | AssertionError e) {
        throw new AssertionError("Failed with -Dphi.seed=" + seed, e);
      }
    }
    System.out.printf(
        "%d queries; %d of %d joins on a current layout were local; %d reads of copies; %d broadcasts hashed by each bucket%n",
        queries, localJoins, joins, copiesRead, everyBucket);
    assertThat(localJoins).isGreaterThan(joins / 2);
    assertThat(copiesRead).isPositive();
  }

  private void run(Random random) {
    TestWarehouse warehouse = new TestWarehouse();
    generateCode(warehouse.spark(), false);
    RandomSchema schema = new RandomSchema(random);
    schema.tables.forEach(table -> warehouse.create(table.name, schema.moreRows(table, 0.6)));
    schema.keyStatements().forEach(warehouse::sql);
    // With few placements, more joins depend on look-ups and copies.
    String placements = List.of("all", "t0,t1", "t1").get(random.nextInt(3));
    warehouse.sql(
        "CALL molap.system.phi_partition('db', %d, '%s')"
            .formatted(3 + random.nextInt(3), placements));
    check(warehouse, schema, random, QUERIES, true);

    for (int round = 0; round < 2; round++) {
      for (RandomSchema.Table table : schema.tables) {
        if (random.nextBoolean()) {
          warehouse.append(table.name, schema.moreRows(table, 0.15));
        }
      }
      check(warehouse, schema, random, QUERIES / 4, false);
      warehouse.sql("CALL molap.system.phi_partition('db')");
      check(warehouse, schema, random, QUERIES / 2, true);
    }
  }

  private void check(
      TestWarehouse warehouse, RandomSchema schema, Random random, int count, boolean current) {
    generateCode(warehouse.stock(), false);
    warehouse.stock().conf().set("spark.sql.adaptive.enabled", false);
    for (int i = 0; i < count; i++) {
      generateCode(warehouse.spark(), random.nextInt(3) == 0);
      boolean broadcasts = random.nextInt(4) == 0;
      warehouse.spark().conf().set("spark.sql.adaptive.enabled", random.nextBoolean());
      warehouse.spark().conf().set("spark.sql.autoBroadcastJoinThreshold", broadcasts ? 2000 : -1);
      // Small shuffles get few partitions only while no number is set.
      if (i % 2 == 0) {
        warehouse.spark().conf().unset(PARTITIONS);
      }
      String sql = new RandomQueries(schema, random, broadcasts).next();
      QueryAssert query;
      try {
        query = warehouse.assertThatQuery(sql).matchesStockSpark();
      } catch (Exception e) {
        throw new AssertionError(sql, e);
      }
      warehouse.spark().conf().set(PARTITIONS, warehouse.stock().conf().get(PARTITIONS));
      queries++;
      everyBucket += query.nodeCount("MolapEveryBucket");
      if (current && !broadcasts) {
        List<SparkPlan> nodes = Plans.nodes(query.plan()).toList();
        joins += nodes.stream().filter(node -> node.nodeName().contains("Join")).count();
        localJoins += nodes.stream().filter(RandomJoinsTest::isLocalJoin).count();
        copiesRead +=
            nodes.stream().filter(node -> node.simpleString(100).contains("role=copied")).count();
      }
    }
    generateCode(warehouse.spark(), false);
  }

  /** Compiling takes most of a tiny query's time. */
  private static void generateCode(SparkSession session, boolean on) {
    session.conf().set("spark.sql.codegen.wholeStage", on);
    session.conf().set("spark.sql.codegen.factoryMode", on ? "CODEGEN_ONLY" : "NO_CODEGEN");
  }

  private static boolean isLocalJoin(SparkPlan node) {
    return node.nodeName().contains("Join")
        && Plans.nodes(node).noneMatch(Exchange.class::isInstance);
  }
}
