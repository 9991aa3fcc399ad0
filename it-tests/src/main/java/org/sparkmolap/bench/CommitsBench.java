package org.sparkmolap.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Latencies;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "commits", description = "Times opening and planning against a table's history.")
final class CommitsBench implements Callable<Integer> {
  private static final int FILES = 100;
  private static final int WARM_UP_RUNS = 30;

  @Option(names = "--commits", description = "Commits of the table with the long history.")
  private int commits = 10_000;

  @Option(names = "--runs", description = "The median of so many counts.")
  private int runs = 30;

  @Override
  public Integer call() throws IOException {
    Path folder = Files.createTempDirectory("molap-bench");
    SparkContext context = SparkContext.getOrCreate(Sessions.conf("local[*]"));
    try {
      SparkSession spark = Sessions.molap(context, folder.toString());
      Namespace db =
          new Warehouse(folder.toString(), context.hadoopConfiguration()).namespace("db");
      spark.sql(
          "CREATE TABLE db.model CLUSTER BY (k) AS SELECT id, id % 9 AS k FROM range(0, 999, 1, 1)");
      List<Integer> histories = List.of(FILES, commits);
      for (int history : histories) {
        fill(db.table("t" + history + "_0"), db.table("model").current(), history);
      }
      // By history, then first plan, later plan and later load, then run.
      double[][][] seconds = new double[histories.size()][3][WARM_UP_RUNS + runs];
      for (int run = 0; run < WARM_UP_RUNS + runs; run++) {
        for (int i = 0; i < histories.size(); i++) {
          // No cache knows the table under its new name.
          String prefix = "t" + histories.get(i) + "_";
          Path tables = folder.resolve("db");
          Files.move(tables.resolve(prefix + run), tables.resolve(prefix + (run + 1)));
          Table table = db.table(prefix + (run + 1));
          Runnable plan =
              () ->
                  spark
                      .sql("SELECT id FROM " + table + " WHERE k = 3")
                      .queryExecution()
                      .toRdd()
                      .partitions();
          seconds[i][0][run] = Times.seconds(plan::run);
          seconds[i][1][run] = Times.seconds(plan::run);
          seconds[i][2][run] = Times.seconds(() -> table.current().files());
        }
      }
      TextTable report =
          new TextTable(
              List.of("Commits", "First open and plan", "Later open and plan", "Later open alone"));
      for (int i = 0; i < histories.size(); i++) {
        report.add(
            List.of(
                TextTable.count(histories.get(i)),
                medianMillis(seconds[i][0]),
                medianMillis(seconds[i][1]),
                medianMillis(seconds[i][2])));
      }
      Results.print(report);
    } finally {
      context.stop();
      FileUtils.deleteDirectory(folder.toFile());
    }
    return 0;
  }

  /** Appends copies of the model's file, evenly spread among commits that set a property. */
  private static void fill(Table table, Snapshot model, int history) throws IOException {
    DataFile file = model.files().files().get(0);
    Path source = Path.of(file.location(model.files().root()).toUri());
    for (int commit = 0, files = 0; commit < history; commit++) {
      if ((long) commit * FILES < (long) files * history) {
        Map<String, String> properties = Map.of("commit", Integer.toString(commit));
        table.begin(table.current()).alter(definition -> definition.withProperties(properties));
        continue;
      }
      String path = DataFile.FOLDER + "/" + files++ + DataFile.SUFFIX;
      DataFile copy =
          new DataFile(
              path,
              file.rows(),
              file.bytes(),
              file.containers(),
              file.bucket(),
              file.tail(),
              file.summaries());
      FileUtils.copyFile(source.toFile(), Path.of(copy.location(table.folder()).toUri()).toFile());
      (commit == 0 ? table.beginCreate(model.definition()) : table.begin(table.current()))
          .append(List.of(copy));
    }
  }

  private static String medianMillis(double[] seconds) {
    return Latencies.millis(
        1000 * Times.median(Arrays.copyOfRange(seconds, WARM_UP_RUNS, seconds.length)));
  }
}
