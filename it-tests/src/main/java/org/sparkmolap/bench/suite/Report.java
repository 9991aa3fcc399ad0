package org.sparkmolap.bench.suite;

import static org.sparkmolap.cli.TextTable.bytes;
import static org.sparkmolap.cli.TextTable.count;
import static org.sparkmolap.cli.TextTable.seconds;
import static org.sparkmolap.cli.TextTable.times;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.commons.io.FileUtils;
import org.sparkmolap.bench.suite.EngineSession.Run;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.workload.Measurement;

/** Sets the engines' results side by side, and checks their answers against stock Spark's. */
record Report(Suite suite, Map<Engine, EngineResults> results) {
  void print(PrintWriter out) throws IOException {
    out.println();
    queries().print(out);
    out.println();
    totals().print(out);
    if (results.containsKey(Engine.MOLAP)) {
      out.println();
      storage().print(out);
    }
  }

  /** Whether the product or Spark failed a query, or they disagree. Peers' faults are theirs. */
  boolean hasFaults() {
    return results.keySet().stream()
        .filter(engine -> engine == Engine.MOLAP || engine == Engine.SPARK || engine.isMirrored())
        .anyMatch(engine -> faults(engine) > 0);
  }

  private TextTable queries() {
    List<String> header = new ArrayList<>(List.of("Query"));
    results.keySet().forEach(engine -> header.add(engine.title));
    header.addAll(List.of("Speed-up", "Shuffled", "Containers", "Layout", "Rows", "Answers"));
    TextTable table = new TextTable(header);
    for (String query : suite.queries().keySet()) {
      List<String> row = new ArrayList<>(List.of(query));
      for (Engine engine : results.keySet()) {
        row.add(cell(measurement(engine, query), run -> seconds(run.seconds())));
      }
      Optional<Measurement> stock = measurement(Engine.SPARK, query);
      Optional<Measurement> molap = measurement(Engine.MOLAP, query);
      row.add(cell(molap, ours -> cell(stock, theirs -> times(theirs.seconds() / ours.seconds()))));
      row.add(cell(molap, ours -> bytes(ours.shuffledBytes())));
      row.add(cell(molap, ours -> count(ours.containersRead())));
      row.add(cell(run(Engine.MOLAP, query), Report::layout));
      row.add(cell(stock.or(() -> molap), any -> count(any.answer().rows().size())));
      row.add(verdict(query));
      table.add(row);
    }
    return table;
  }

  private TextTable totals() {
    TextTable table =
        new TextTable(
            List.of(
                "Engine",
                "Time",
                "Against Spark",
                "Shuffled",
                "Peak resident",
                "Peak of a task",
                "Use the layout",
                "No shuffle under a join",
                "Faults"));
    Optional<EngineResults> stock = Optional.ofNullable(results.get(Engine.SPARK));
    results.forEach(
        (engine, ours) ->
            table.add(
                List.of(
                    engine.title,
                    seconds(ours.seconds()),
                    cell(stock, theirs -> times(theirs.seconds() / ours.seconds())),
                    bytes(ours.each(Measurement::shuffledBytes).sum()),
                    bytes(ours.peakResidentBytes()),
                    bytes(ours.each(Measurement::peakTaskMemory).max().orElse(0)),
                    engine == Engine.MOLAP || engine.isMirrored()
                        ? share(ours, Run::usesLayout)
                        : "-",
                    engine == Engine.MOLAP || engine == Engine.SPARK
                        ? share(ours, run -> !run.shufflesUnderAJoin())
                        : "-",
                    count(faults(engine)))));
    return table;
  }

  private TextTable storage() throws IOException {
    long parquet =
        suite.workload().tables().stream()
            .map(table -> suite.parquet().folder().resolve(table).toFile())
            .mapToLong(FileUtils::sizeOfDirectory)
            .sum();
    TextTable table = new TextTable(List.of("Step", "Time", "On disk after it", "Against Parquet"));
    table.add(List.of("parquet", "-", bytes(parquet), times(1)));
    for (String step : List.of(Preparation.LOAD, Preparation.LAYOUT)) {
      suite
          .saved(step, Preparation.Done.class)
          .ifPresent(
              done ->
                  table.add(
                      List.of(
                          step + (done.arguments().isEmpty() ? "" : " " + done.arguments()),
                          seconds(done.seconds()),
                          bytes(done.warehouseBytes()),
                          times((double) done.warehouseBytes() / parquet))));
    }
    return table;
  }

  private String verdict(String query) {
    List<String> faults =
        results.keySet().stream().flatMap(engine -> fault(engine, query).stream()).toList();
    if (!faults.isEmpty()) {
      return String.join(", ", faults);
    }
    return results.containsKey(Engine.SPARK) && results.size() > 1 ? "agree" : "not checked";
  }

  private long faults(Engine engine) {
    return suite.queries().keySet().stream().filter(q -> fault(engine, q).isPresent()).count();
  }

  private Optional<String> fault(Engine engine, String query) {
    Optional<Measurement> ours = measurement(engine, query);
    if (ours.isEmpty()) {
      return Optional.of(engine.title + " FAILED");
    }
    return measurement(Engine.SPARK, query)
        .filter(stock -> !ours.get().answer().agreesWith(stock.answer()))
        .map(stock -> engine.title + " DIFFERS");
  }

  private Optional<Run> run(Engine engine, String query) {
    return Optional.ofNullable(results.get(engine)).map(ours -> ours.runs().get(query));
  }

  private Optional<Measurement> measurement(Engine engine, String query) {
    return run(engine, query).map(Run::measurement);
  }

  private String share(EngineResults ours, Predicate<Run> test) {
    return ours.runs().values().stream().filter(test).count() + " of " + suite.queries().size();
  }

  private static String layout(Run run) {
    if (!run.usesLayout()) {
      return "no";
    }
    return run.shufflesUnderAJoin() ? "in part" : "yes";
  }

  private static <T> String cell(Optional<T> value, Function<T, String> text) {
    return value.map(text).orElse("-");
  }
}
