package org.sparkmolap.cli;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Parameters;

/** {@code molap verify}. */
@Command(name = "verify", description = "Reads every stored byte, and checks it by its checksum.")
final class Verify extends WarehouseCommand {
  @Parameters(paramLabel = "<table>", description = "Default: all tables.")
  private List<String> named = new ArrayList<>();

  @Override
  int run(SparkSession spark) {
    // A layout or an index belongs to several tables, and is reported with each.
    Set<Row> findings = new LinkedHashSet<>();
    for (String table : tables(spark, named)) {
      progress(spark)
          .during(
              "Verifying " + table,
              () ->
                  findings.addAll(
                      spark
                          .sql("CALL system.verify(:name)", Map.<String, Object>of("name", table))
                          .collectAsList()));
    }
    boolean sound = true;
    for (Row finding : findings) {
      String object = finding.getAs("object");
      String problem = finding.getAs("problem");
      sound &= problem == null;
      printLine(object + ": " + (problem == null ? "ok" : "DAMAGED. " + problem));
    }
    return sound ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
