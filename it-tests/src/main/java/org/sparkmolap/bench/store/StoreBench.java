package org.sparkmolap.bench.store;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.workload.Answer;
import org.sparkmolap.workload.MolapTables;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.Tpch;
import org.sparkmolap.workload.Workload;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "store",
    description = "Counts and times queries through S3A, beside stock Spark on Parquet.")
public final class StoreBench implements Callable<Integer> {
  @Option(names = "--delay", description = "Milliseconds added to each request.")
  private int delay = 30;

  @Option(
      names = "--rows",
      description = "Rows of the table with 60 columns; 0 leaves the cold queries out.")
  private long rows = 600_000;

  @Option(names = "--runs", description = "A cold query's time is the median of so many.")
  private int runs = 5;

  @Option(names = "--scale", description = "TPC-H's scale factor; 0 leaves it out.")
  private double scale = 1;

  @Option(names = "--requests", description = "Print molap's requests.")
  private boolean printsRequests;

  @Option(names = "--data", description = "Where TPC-H's tables are made before they are uploaded.")
  private Path data = Path.of(System.getProperty("java.io.tmpdir"), "tpch-store");

  @Option(names = "--reuse", description = "Upload TPC-H's warehouse as the last run left it.")
  private boolean reuses;

  private record Pass(double seconds, int requests, Map<String, Answer> answers) {}

  @Override
  public Integer call() throws IOException {
    try (S3Server server = new S3Server()) {
      SparkConf conf = Sessions.conf("local[2]");
      server.settings("bench").forEach((key, value) -> conf.set("spark.hadoop." + key, value));
      SparkContext context = SparkContext.getOrCreate(conf);
      try {
        TextTable report =
            new TextTable(
                List.of("Query", "Requests", "Parquet's", "Time", "Parquet's", "Against Parquet"));
        if (rows > 0) {
          coldQueries(context, server, report);
        }
        if (scale > 0) {
          tpch(context, server, report);
        }
        Results.print(report);
      } finally {
        context.stop();
      }
    }
    return 0;
  }

  private void coldQueries(SparkContext context, S3Server server, TextTable report) {
    ColdQueries tables = new ColdQueries(context, server, rows);
    server.proxy().delay(Duration.ofMillis(delay));
    ColdQueries.QUERIES.forEach(
        (name, query) -> {
          // The first runs also warm the compiler up.
          ColdQueries.Run ours = tables.onMolap(query);
          ColdQueries.Run theirs = tables.onParquet(query);
          Results.require(
              ours.answer().agreesWith(theirs.answer()), "the answers to " + query + " differ");
          Results.require(
              !query.contains("JOIN") || ours.plan().contains("MolapBucketScan"),
              "the join did not read the layout");
          print(name, ours.requests());
          double[][] seconds = new double[2][runs];
          for (int run = 0; run < runs; run++) {
            seconds[0][run] = tables.onMolap(query).seconds();
            seconds[1][run] = tables.onParquet(query).seconds();
          }
          add(
              report,
              name,
              ours.requests().size(),
              theirs.requests().size(),
              Times.median(seconds[0]),
              Times.median(seconds[1]));
        });
  }

  private void tpch(SparkContext context, S3Server server, TextTable report) throws IOException {
    server.proxy().delay(Duration.ZERO);
    Workload workload = new Tpch(scale);
    Path local = data.resolve("sf" + scale);
    ParquetTables parquet = new ParquetTables(workload, local.resolve("parquet"));
    SparkSession stock = Sessions.stock(context);
    parquet.missing().forEach(table -> parquet.generate(stock, table));
    Path warehouse = local.resolve("warehouse");
    if (!reuses) {
      FileUtils.deleteDirectory(warehouse.toFile());
      SparkSession loading = Sessions.molap(context, warehouse.toString());
      MolapTables tables = new MolapTables(loading, workload);
      workload
          .tables()
          .forEach(table -> tables.load(table, parquet.read(loading, table), Map.of()));
      tables.declareKeys();
      tables.layOut(Map.of());
    }
    var bucket = new org.apache.hadoop.fs.Path(S3Server.ROOT + "/tpch");
    FileUtil.copy(
        local.toFile(),
        bucket.getFileSystem(context.hadoopConfiguration()),
        bucket,
        false,
        context.hadoopConfiguration());
    workload
        .tables()
        .forEach(
            table ->
                stock.read().parquet(bucket + "/parquet/" + table).createOrReplaceTempView(table));
    SparkSession molap = Sessions.molap(context, bucket + "/warehouse");
    molap.sql("USE " + workload.name());
    molap.conf().set("spark.molap.cache.size", "0");
    server.proxy().delay(Duration.ofMillis(delay));
    Pass ours = secondPass(molap, workload, server, printsRequests);
    Pass theirs = secondPass(stock, workload, server, false);
    ours.answers()
        .forEach(
            (query, answer) ->
                Results.require(
                    answer.agreesWith(requireNonNull(theirs.answers().get(query))),
                    "the answers to " + query + " differ"));
    add(
        report,
        "TPC-H, second pass",
        ours.requests(),
        theirs.requests(),
        ours.seconds(),
        theirs.seconds());
  }

  private Pass secondPass(SparkSession spark, Workload workload, S3Server server, boolean prints) {
    workload.queries().values().forEach(query -> spark.sql(query).collectAsList());
    server.proxy().takeRequests();
    Map<String, Answer> answers = new HashMap<>();
    double seconds = 0;
    int requests = 0;
    for (Map.Entry<String, String> query : workload.queries().entrySet()) {
      Times.Timed<List<Row>> run = Times.of(() -> spark.sql(query.getValue()).collectAsList());
      List<S3Proxy.Request> made = server.proxy().takeRequests();
      answers.put(query.getKey(), Answer.ofRows(run.result()));
      seconds += run.seconds();
      requests += made.size();
      if (prints) {
        print(query.getKey() + ", " + TextTable.seconds(run.seconds()), made);
      }
    }
    return new Pass(seconds, requests, answers);
  }

  private void print(String name, List<S3Proxy.Request> requests) {
    if (printsRequests) {
      System.out.println(name);
      requests.forEach(
          request ->
              System.out.println(
                  "  " + request.method() + " " + request.target() + " " + request.range()));
    }
  }

  private static void add(
      TextTable report,
      String name,
      int requests,
      int theirRequests,
      double seconds,
      double theirSeconds) {
    report.add(
        List.of(
            name,
            TextTable.count(requests),
            TextTable.count(theirRequests),
            TextTable.seconds(seconds),
            TextTable.seconds(theirSeconds),
            TextTable.times(theirSeconds / seconds)));
  }
}
