package org.sparkmolap.bench.suite;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.sparkmolap.bench.suite.EngineSession.Run;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.workload.Measurement;

/**
 * One pass of one engine over the queries.
 *
 * @param runs by query name; a query that failed is absent
 * @param peakResidentBytes of the whole process since it began; 0 where the system does not tell
 */
record EngineResults(Map<String, Run> runs, long peakResidentBytes) {
  static EngineResults measure(EngineSession session, Map<String, String> queries, PrintWriter log)
      throws IOException {
    Map<String, Run> runs = new LinkedHashMap<>();
    for (Map.Entry<String, String> query : queries.entrySet()) {
      try {
        Run run = session.run(query.getValue());
        runs.put(query.getKey(), run);
        log.print(" " + query.getKey() + " " + TextTable.seconds(run.measurement().seconds()));
      } catch (Exception | AssertionError | LinkageError e) {
        log.printf("%n%s failed: %s%n", query.getKey(), e);
        Throwables.getRootCause(e).printStackTrace(log);
      }
      log.flush();
    }
    log.println();
    return new EngineResults(runs, readPeakResidentBytes());
  }

  static EngineSession start(Engine engine, Suite suite) throws SQLException {
    return switch (engine) {
      case SPARK -> SparkEngineSession.onParquet(suite, suite.conf());
      case MOLAP -> SparkEngineSession.withMolap(suite);
      case COMET -> SparkEngineSession.withComet(suite);
      case DUCKDB -> new DuckDbSession(suite);
      case ICEBERG, ICEBERG_MIRROR, PARQUET_MIRROR -> new LakeTables(suite, engine).session();
    };
  }

  double seconds() {
    return runs.values().stream().mapToDouble(run -> run.measurement().seconds()).sum();
  }

  LongStream each(ToLongFunction<Measurement> figure) {
    return runs.values().stream().map(Run::measurement).mapToLong(figure);
  }

  private static long readPeakResidentBytes() throws IOException {
    Path status = Path.of("/proc/self/status");
    if (!Files.exists(status)) {
      return 0;
    }
    return Files.readAllLines(status).stream()
        .filter(line -> line.startsWith("VmHWM:"))
        .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
        .sum();
  }
}
