package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.sparkmolap.bench.store.ColdQueries;
import org.sparkmolap.bench.store.S3Proxy.Fate;
import org.sparkmolap.bench.store.S3Server;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.table.Table;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/** Statements through S3A, on executors in processes of their own. */
class S3QueriesIT {
  private static final String KEY = "spark.sql.catalog.molap.hadoop.fs.s3a.access.key";
  private static final String NOW = "current_timestamp() + INTERVAL 1 MINUTE";

  /** The user of the context's own settings. */
  private static final String EVERYONE = "everyone";

  private static S3Server server;
  private static SparkContext context;

  @BeforeAll
  static void start() throws IOException {
    server = new S3Server();
    SparkConf conf = TestSpark.conf();
    server.settings(EVERYONE).forEach((key, value) -> conf.set("spark.hadoop." + key, value));
    context = LocalCluster.start(2, conf);
  }

  @AfterAll
  static void stop() {
    context.stop();
    server.close();
  }

  @Test
  void aColdQueryMakesAtMostFourRequestsMoreThanOnParquet() {
    server.proxy().serveAll();
    ColdQueries tables = new ColdQueries(context, server, 60_000);
    for (String query : ColdQueries.QUERIES.values()) {
      ColdQueries.Run ours = tables.onMolap(query);
      ColdQueries.Run theirs = tables.onParquet(query);
      assertThat(ours.answer()).as(query).isEqualTo(theirs.answer());
      assertThat(ours.plan()).contains(query.contains("JOIN") ? "MolapBucketScan" : "MolapScan");
      assertThat(ours.requests())
          .as(query)
          .hasSizeLessThanOrEqualTo(theirs.requests().size() + 4)
          .noneMatch(
              request ->
                  request.method().equals("HEAD") && !request.target().endsWith(".snapshot"));
    }
  }

  @Test
  void theCatalogsCredentialsReachEveryRequestOfTheMainJobAndOfUpkeep() throws IOException {
    server
        .proxy()
        .decide(request -> request.accessKey().equals("owner") ? Fate.SERVED : Fate.REFUSED);
    server.proxy().takeRequests();
    SparkSession spark = session("job", KEY, "owner");
    spark.conf().set("spark.sql.autoBroadcastJoinThreshold", "-1");
    spark.conf().set("spark.molap.upkeep.maxDriverFiles", "0");
    spark.conf().set("spark.molap.index.maxDriverKeys", "0");
    SparkSession stock = Sessions.stock(context);
    Map.of(
            "u",
            "SELECT id, id % 5 AS lim FROM range(100)",
            "o",
            "SELECT id, id % 100 AS cust, id % 9 AS total FROM range(400)")
        .forEach(
            (name, rows) -> {
              spark.sql("CREATE TABLE " + name + " AS " + rows);
              stock.sql(rows).createOrReplaceTempView(name);
            });
    List.of(
            "ALTER TABLE u ADD PRIMARY KEY (id)",
            "ALTER TABLE o ADD PRIMARY KEY (id)",
            "ALTER TABLE o ADD FOREIGN KEY (cust) REFERENCES u (id)",
            "DELETE FROM o WHERE total = 3",
            "CALL system.phi_partition('default', placements => 'u')",
            "CALL system.create_path_index('idx', array('o.cust', 'u.lim'), 2)",
            "CALL system.create_cube('o', 'c', array('total'), array('sum(id)'))",
            "MERGE INTO o USING (SELECT id, id % 100 AS cust, id % 9 AS total FROM range(0, 400, 3)) n ON o.id = n.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *",
            "CALL system.rewrite_data_files('o')",
            "CALL system.expire_snapshots('o', " + NOW + ", retain_last => 3)")
        .forEach(spark::sql);

    QueryAssert.assertThatQuery(spark, stock, "SELECT * FROM o JOIN u ON cust = u.id")
        .matchesStockSpark()
        .hasNode("MolapBucketScan");
    QueryAssert.assertThatQuery(spark, stock, "SELECT total, sum(id) FROM o GROUP BY total")
        .matchesStockSpark()
        .hasNode("MolapCube");
    assertThat(spark.sql("SELECT * FROM molap_path_lookup('idx', array(1, 2))").collectAsList())
        .hasSize(160);
    assertThat(spark.sql("SELECT * FROM o.changes WITH (startingVersion = 5)").collectAsList())
        .hasSize(45 + 2 * 89);
    assertThat(spark.sql("SELECT * FROM o.containers").collectAsList()).isNotEmpty();
    assertThat(spark.sql("CALL system.remove_orphan_files('o', " + NOW + ")").collectAsList())
        .isEmpty();
    assertThat(spark.sql("CALL system.verify('o')").collectAsList())
        .hasSize(4)
        .allMatch(row -> row.getString(1).equals("ok"));

    assertThatThrownBy(() -> spark.sql("ALTER TABLE o RENAME TO p"))
        .hasMessageContaining("cannot move a folder in one step");
    spark.sql("REPLACE TABLE o AS SELECT 1 AS id");
    assertThat(spark.table("o").count()).isEqualTo(1);
    spark.sql("DROP NAMESPACE default CASCADE");
    assertThat(server.proxy().takeRequests())
        .allMatch(request -> request.accessKey().equals("owner"));
    Configuration conf = new Configuration();
    server.settings("owner").forEach(conf::set);
    Table any = Table.at(S3Server.ROOT + "/job", conf);
    assertThat(any.storage().filesUnder(any.folder())).isEmpty();
  }

  @Test
  void aMirrorServesAndFollowsAFolder() {
    server.proxy().serveAll();
    SparkSession spark = session("mirrors", KEY, EVERYONE);
    String folder = S3Server.ROOT + "/lake/t";
    String query = "SELECT sum(id) FROM parquet.`" + folder + "`";
    spark.range(0, 10, 1, 1).write().parquet(folder);
    spark.sql("CALL system.mirror('parquet.`" + folder + "`', 't')");
    spark.range(10, 20, 1, 1).write().mode("append").parquet(folder);
    QueryAssert.assertThatQuery(spark, Sessions.stock(context), query)
        .matchesStockSpark()
        .hasNode("BatchScan default.t (mirror of")
        .hasNoNode("Scan parquet");
  }

  @Test
  void theCacheServesOnlyThoseWhoCouldReadTheFile() {
    server
        .proxy()
        .decide(
            request ->
                request.accessKey().equals("guest") && request.target().endsWith(".molap")
                    ? Fate.REFUSED
                    : Fate.SERVED);
    SparkSession spark = session("cached", "fs.s3a.access.key", "owner");
    spark.sql("CREATE TABLE t AS SELECT id FROM range(100)");
    // Until every executor that has run it has the file.
    long fromCache = 0;
    for (int run = 0; run < 6; run++) {
      Dataset<Row> query = spark.sql("SELECT sum(id) FROM t");
      assertThat(query.collectAsList().get(0).getLong(0)).isEqualTo(4950);
      fromCache += Plans.metric(query.queryExecution().executedPlan(), "bytesFromCache");
    }
    assertThat(fromCache).isPositive();

    spark.conf().set("fs.s3a.access.key", "guest");
    assertThatThrownBy(() -> spark.sql("SELECT sum(id) FROM t").collectAsList())
        .hasStackTraceContaining("AccessDenied");
  }

  @Test
  void aQuerySeesWhatWasCommittedAfterItWasAnalyzed() {
    server.proxy().serveAll();
    SparkSession reader = session("fresh", KEY, "reader");
    SparkSession writer = session("fresh", KEY, "writer");
    writer.sql("CREATE TABLE a AS SELECT 1 AS id");
    writer.sql("CREATE TABLE b AS SELECT 1 AS id");
    Dataset<Row> query = reader.sql("SELECT * FROM a JOIN b USING (id)");
    writer.sql("INSERT INTO b VALUES (1)");
    assertThat(query.collectAsList()).hasSize(2);
    writer.sql("INSERT INTO a VALUES (1)");
    assertThat(query.count()).isEqualTo(4);
  }

  private static SparkSession session(String warehouse, String setting, String user) {
    SparkSession spark = Sessions.molap(context, S3Server.ROOT + "/" + warehouse);
    spark.conf().set(setting, user);
    return spark;
  }
}
