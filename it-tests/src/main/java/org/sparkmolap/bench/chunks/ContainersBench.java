package org.sparkmolap.bench.chunks;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.workload.Measurement;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Copies Parquet tables with automatic dimensions. It shows what each container size costs in space
 * and time, and checks the copy by a hash of all values.
 */
@Command(name = "containers", description = "Size, write time and full-scan time of a table.")
public final class ContainersBench implements Callable<Integer> {
  @Parameters(arity = "1..*", description = "Folders that each hold one Parquet table.")
  private List<File> folders = List.of();

  @Option(names = "--sizes", split = ",", description = "Values of container-size.")
  private List<String> sizes = List.of("256k");

  @Option(names = "--runs", description = "The best of so many scans.")
  private int runs = 3;

  @Override
  public Integer call() throws IOException {
    TextTable table =
        new TextTable(
            List.of("Table", "Stored as", "Size", "Containers", "Write", "Full scan", "Rows"));
    boolean allEqual = true;
    try (Trial trial = new Trial()) {
      for (File folder : folders) {
        Dataset<Row> parquet = trial.spark().read().parquet(folder.toString());
        Measurement expected = trial.best(runs, () -> Trial.digest(parquet));
        table.add(
            List.of(
                folder.getName(),
                "Parquet",
                TextTable.bytes(FileUtils.sizeOf(folder)),
                "-",
                "-",
                TextTable.seconds(expected.seconds()),
                ""));
        for (String size : sizes) {
          Trial.Stored stored = trial.store(parquet, Map.of("container-size", size));
          Measurement scan =
              trial.best(runs, () -> Trial.digest(trial.spark().table(stored.name())));
          boolean equal = scan.answer().agreesWith(expected.answer());
          allEqual &= equal;
          table.add(
              List.of(
                  folder.getName(),
                  size,
                  TextTable.bytes(stored.bytes()),
                  TextTable.count(stored.containers()),
                  TextTable.seconds(stored.seconds()),
                  TextTable.seconds(scan.seconds()),
                  equal ? "equal" : "DIFFER"));
        }
      }
    }
    Results.print(table);
    return allEqual ? 0 : 1;
  }
}
