package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.spark.sql.SparkSession;
import org.sparkmolap.testing.QueryAssert;

/** A cube and a path index on TPC-H, wherever its tables and its executors are. */
final class DerivedDataChecks {
  private DerivedDataChecks() {}

  /** With so little memory for a task, the build is split. */
  static void assertACubeAnswers(SparkSession molap, SparkSession stock) {
    molap.conf().set("spark.molap.cube.taskMemory", "2m");
    molap.sql(
        """
        CALL system.create_cube('orders', 'c', array('o_orderstatus', 'o_orderdate'),
          array('avg(o_totalprice)', 'min(o_clerk)', 'approx_count_distinct(o_custkey)'))""");
    String query =
        """
        SELECT o_orderstatus, avg(o_totalprice), min(o_clerk), approx_count_distinct(o_custkey)
        FROM orders WHERE year(o_orderdate) = 1995 GROUP BY ROLLUP(o_orderstatus)""";
    QueryAssert.assertThatQuery(molap, stock, query).matchesStockSpark().hasNode("MolapCube");
    molap.sql("CALL system.drop_cube('orders', 'c')");
  }

  /** On the driver, and after a reorganisation on the executors. */
  static void assertAnIndexAnswers(SparkSession molap, SparkSession stock) {
    molap.sql(
        "CALL system.create_path_index('idx', array('orders.o_custkey', 'customer.c_nationkey'))");
    lookup(molap, stock).hasNoShuffle();
    assertThat(molap.sql("CALL system.reorganize_index('idx', 3, 'half-mod', 10)").collectAsList())
        .hasSize(2)
        .allMatch(level -> level.<String>getAs("action").equals("reorganized"));
    molap.conf().set("spark.molap.index.maxDriverKeys", 0);
    lookup(molap, stock).hasNode("MolapLevelProbe");
    molap.sql("CALL system.drop_index('idx')");
  }

  private static QueryAssert lookup(SparkSession molap, SparkSession stock) {
    String joins =
        "SELECT o_orderkey FROM orders JOIN customer ON o_custkey = c_custkey WHERE c_nationkey IN (3, 7)";
    String lookup = "SELECT * FROM molap_path_lookup('idx', array(3, 7))";
    return QueryAssert.assertThatQuery(
            molap, stock, spark -> spark.sql(spark.equals(stock) ? joins : lookup))
        .matchesStockSpark();
  }
}
