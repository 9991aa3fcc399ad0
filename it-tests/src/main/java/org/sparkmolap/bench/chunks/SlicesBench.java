package org.sparkmolap.bench.chunks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Counts the containers that a slice on one value reads in an evenly filled table. */
@Command(name = "slices", description = "Slices of a table with 5 dimensions of 64 values.")
public final class SlicesBench implements Callable<Integer> {
  private static final List<String> DIMENSIONS = List.of("a", "b", "c", "d", "e");
  private static final int VALUES = 64;
  private static final List<Integer> SLICED_VALUES = List.of(0, 13, 31, 32, 47, 58);

  @Option(names = "--rows")
  private long rows = 20_000_000;

  @Option(names = "--packings", split = ",")
  private List<String> packings = List.of("auto", "d-order", "cube", "dimension-order");

  @Override
  public Integer call() throws IOException {
    List<String> header = new ArrayList<>(List.of("Packing", "Size", "Containers"));
    header.addAll(DIMENSIONS);
    header.addAll(List.of("Worst slice", "Worst/best"));
    TextTable table = new TextTable(header);
    try (Trial trial = new Trial()) {
      for (String packing : packings) {
        Trial.Stored stored =
            trial.store(
                facts(trial),
                Map.of("dimensions", String.join(",", DIMENSIONS), "packing", packing));
        table.add(slice(trial, packing, stored));
      }
    }
    Results.print(table);
    return 0;
  }

  private Dataset<Row> facts(Trial trial) {
    List<String> columns = new ArrayList<>();
    for (String name : DIMENSIONS) {
      columns.add("int(pmod(xxhash64(id, '%s'), %d)) AS %s".formatted(name, VALUES, name));
    }
    columns.add("pmod(xxhash64(id), 100000) AS amount");
    return trial.spark().range(rows).selectExpr(columns.toArray(String[]::new));
  }

  private static List<String> slice(Trial trial, String packing, Trial.Stored stored) {
    List<String> row =
        new ArrayList<>(
            List.of(
                packing, TextTable.bytes(stored.bytes()), TextTable.count(stored.containers())));
    DoubleSummaryStatistics means = new DoubleSummaryStatistics();
    double worst = 0;
    for (String dimension : DIMENSIONS) {
      DoubleSummaryStatistics shares = new DoubleSummaryStatistics();
      for (int value : SLICED_VALUES) {
        String sql =
            "SELECT sum(amount) FROM %s WHERE %s = %d".formatted(stored.name(), dimension, value);
        long read = trial.best(1, () -> trial.spark().sql(sql)).containersRead();
        shares.accept((double) read / (double) stored.containers());
      }
      row.add(Trial.percent(shares.getAverage()));
      means.accept(shares.getAverage());
      worst = Math.max(worst, shares.getMax());
    }
    row.add(Trial.percent(worst));
    row.add(TextTable.times(means.getMax() / means.getMin()));
    return row;
  }
}
