package org.sparkmolap.cli;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Parameters;

/** {@code molap inspect}. */
@Command(
    name = "inspect",
    description = "Shows a table's columns, dimensions, containers, placements, cubes and indexes.")
final class Inspect extends WarehouseCommand {
  @Parameters(paramLabel = "<table>", description = "Default: a list of all tables.")
  private List<String> named = new ArrayList<>();

  @Override
  int run(SparkSession spark) {
    List<String> tables = tables(spark, named);
    if (named.isEmpty()) {
      printSizes(spark, tables);
    } else {
      tables.forEach(table -> printDetails(spark, table));
    }
    return ExitCode.OK;
  }

  private void printSizes(SparkSession spark, List<String> tables) {
    TextTable sizes = new TextTable(List.of("Table", "Rows", "Files", "Containers", "Size"));
    for (String table : tables) {
      Row sums =
          spark
              .table(table + ".files")
              .selectExpr(
                  "coalesce(sum(record_count), 0)",
                  "count(*)",
                  "coalesce(sum(container_count), 0)",
                  "coalesce(sum(file_size_in_bytes), 0)")
              .head();
      sizes.add(
          List.of(
              table,
              TextTable.count(sums.getLong(0)),
              TextTable.count(sums.getLong(1)),
              TextTable.count(sums.getLong(2)),
              TextTable.bytes(sums.getLong(3))));
    }
    sizes.print(out());
  }

  private void printDetails(SparkSession spark, String table) {
    // Its error, if there is no such table, names the table and not one of its metadata tables.
    Dataset<Row> definition = spark.sql("SHOW CREATE TABLE " + table);
    printSizes(spark, List.of(table));
    out().println();
    out().println(definition.head().getString(0).strip());
    for (String part : List.of("placements", "cubes", "indexes")) {
      Dataset<Row> rows = spark.table(table + "." + part);
      out().println();
      if (rows.isEmpty()) {
        out().println("No " + part + ".");
      } else {
        out().println("Its " + part + ":");
        RowFormat.TABLE.fetch(rows).accept(out());
      }
    }
  }
}
