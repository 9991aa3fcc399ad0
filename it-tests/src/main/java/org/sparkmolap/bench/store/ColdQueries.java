package org.sparkmolap.bench.store;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.workload.Answer;

/**
 * The same rows on S3 as molap tables and as Parquet, and queries by a user who has read neither.
 */
public final class ColdQueries {
  /** By what they stand for. */
  public static final Map<String, String> QUERIES =
      ImmutableMap.of(
          "A tiny table", "SELECT * FROM {tiny}",
          "3 columns of 60", "SELECT sum(c4), sum(c25), max(length(c47)) FROM {wide}",
          "All 60 columns", "SELECT sum(hash(*)) FROM {wide}",
          "A slice",
              "SELECT sum(c4), sum(c25), max(length(c47)) FROM {wide} WHERE day BETWEEN 40 AND 44",
          "A join over the layout",
              "SELECT c.segment, sum(o.c4) FROM {wide} o JOIN {customers} c ON o.customer = c.id GROUP BY c.id, c.segment ORDER BY 2 DESC, 1 LIMIT 10");

  private static final Pattern TABLE = Pattern.compile("\\{(\\w+)}");

  /**
   * @param plan the final one
   */
  public record Run(Answer answer, double seconds, List<S3Proxy.Request> requests, String plan) {}

  private final SparkContext context;
  private final S3Server server;
  private final String folder = S3Server.ROOT + "/" + UUID.randomUUID();
  private int users;

  /** Writes the tables. The context must have the server's settings, for Parquet. */
  public ColdQueries(SparkContext context, S3Server server, long rows) {
    this.context = context;
    this.server = server;
    SparkSession molap = Sessions.molap(context, folder + "/warehouse");
    Map<String, String> tables =
        Map.of(
            "tiny", "SELECT id, id * id AS square FROM range(0, 9, 1, 1)",
            "wide", WideRows.query(rows),
            "customers", "SELECT id, concat('segment ', id % 7) AS segment FROM range(50000)");
    tables.forEach(
        (name, query) -> {
          Sessions.stock(context).sql(query).write().parquet(folder + "/" + name);
          molap.sql(
              "CREATE TABLE %s %s AS %s"
                  .formatted(name, name.equals("wide") ? "CLUSTER BY (day)" : "", query));
        });
    molap.sql("ALTER TABLE customers ADD PRIMARY KEY (id)");
    molap.sql("ALTER TABLE wide ADD FOREIGN KEY (customer) REFERENCES customers (id)");
    molap.sql("CALL system.phi_partition('default')");
  }

  public Run onParquet(String query) {
    return run(
        Sessions.stock(context), TABLE.matcher(query).replaceAll("parquet.`" + folder + "/$1`"));
  }

  /** All that molap caches is kept by credentials, so a new access key finds nothing there. */
  public Run onMolap(String query) {
    SparkSession spark = Sessions.molap(context, folder + "/warehouse");
    spark.conf().set("spark.molap.cache.size", "0");
    spark.conf().set("spark.sql.catalog.molap.hadoop.fs.s3a.access.key", "user" + users++);
    // This makes the client, which Parquet's runs have already. It reads no table.
    spark.catalog().databaseExists("none");
    return run(spark, TABLE.matcher(query).replaceAll("$1"));
  }

  private Run run(SparkSession spark, String sql) {
    // So small a parent would be broadcast, and the layout left unread.
    spark.conf().set("spark.sql.autoBroadcastJoinThreshold", "-1");
    spark.sql("SELECT 1").collectAsList();
    server.proxy().takeRequests();
    Times.Timed<Dataset<Row>> made = Times.of(() -> spark.sql(sql));
    Times.Timed<List<Row>> rows = Times.of(made.result()::collectAsList);
    return new Run(
        Answer.ofRows(rows.result()),
        made.seconds() + rows.seconds(),
        server.proxy().takeRequests(),
        made.result().queryExecution().executedPlan().toString());
  }
}
