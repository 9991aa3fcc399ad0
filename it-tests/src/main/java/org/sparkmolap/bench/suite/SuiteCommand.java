package org.sparkmolap.bench.suite;

import java.io.Closeable;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import jdk.jfr.Configuration;
import jdk.jfr.Recording;
import org.sparkmolap.bench.Bench;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.Tpch;
import org.sparkmolap.workload.Workload;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Runs each step of a suite in a child process with the same command line, then reports. */
public abstract class SuiteCommand implements Callable<Integer> {
  private static final String PREPARE = "prepare";

  /** {@code bench tpch}. */
  @Command(
      name = "tpch",
      description =
          "TPC-H's 22 queries, also through mirrors, beside Spark, Iceberg, Comet and DuckDB.")
  public static final class TpchCommand extends SuiteCommand {
    @Override
    Workload workload(double scale) {
      return new Tpch(scale);
    }

    @Override
    List<String> defaultQueries() {
      return List.of("all");
    }
  }

  /** {@code bench tpcds}. */
  @Command(name = "tpcds", description = "Every tenth query of TPC-DS, or any of its 103.")
  public static final class TpcdsCommand extends SuiteCommand {
    @Override
    Workload workload(double scale) {
      return new Tpcds(scale);
    }

    @Override
    List<String> defaultQueries() {
      return Stream.iterate(5, n -> n < 100, n -> n + 10).map(String::valueOf).toList();
    }
  }

  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Mixin private final SuiteOptions options = new SuiteOptions();

  abstract Workload workload(double scale);

  abstract List<String> defaultQueries();

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException, ParseException {
    Suite suite = suite();
    if (options.step == null) {
      return coordinate(suite);
    }
    if (options.step.equals(PREPARE)) {
      try (Closeable recording = record(suite, PREPARE)) {
        preparation(suite).run(log());
        for (Engine engine : engines()) {
          new LakeTables(suite, engine).prepare(log());
        }
      }
    } else {
      measure(suite, Engine.valueOf(options.step.toUpperCase(Locale.ROOT)));
    }
    return ExitCode.OK;
  }

  private int coordinate(Suite suite) throws IOException, InterruptedException {
    Files.createDirectories(suite.work());
    if (options.reload) {
      suite.forget(Preparation.LOAD);
    }
    if (options.relayout) {
      suite.forget(Preparation.LAYOUT);
    }
    if (options.reload || options.relayout) {
      for (Engine engine : engines()) {
        new LakeTables(suite, engine).forgetMirrors();
      }
    }
    if ((preparation(suite).isNeeded()
            || engines().stream().anyMatch(engine -> new LakeTables(suite, engine).isNeeded()))
        && !runChild(PREPARE)) {
      return ExitCode.SOFTWARE;
    }
    if (options.passes == 0) {
      return ExitCode.OK;
    }
    Map<Engine, EngineResults> results = new EnumMap<>(Engine.class);
    for (Engine engine : engines()) {
      results.put(engine, results(suite, engine));
    }
    Report report = new Report(suite, results);
    report.print(spec.commandLine().getOut());
    String title = suite.workload().name().toUpperCase(Locale.ROOT).replace("TPC", "TPC-");
    Path chart = suite.file(suite.workload().name() + ".svg");
    Files.writeString(
        chart,
        Chart.draw(
            title + " at scale " + options.scale + ": total time, and time for each query",
            suite.queries().keySet(),
            results));
    log().println("\nChart: " + chart);
    return report.hasFaults() ? ExitCode.SOFTWARE : ExitCode.OK;
  }

  private EngineResults results(Suite suite, Engine engine)
      throws IOException, InterruptedException {
    String step = engine.toString();
    if (options.reuse.contains(engine)) {
      Optional<EngineResults> earlier = suite.saved(step, EngineResults.class);
      if (earlier.isPresent()
          && earlier.get().runs().keySet().containsAll(suite.queries().keySet())) {
        log().println(engine.title + "'s figures are from an earlier run.");
        earlier.get().runs().keySet().retainAll(suite.queries().keySet());
        return earlier.get();
      }
    }
    suite.forget(step);
    if (!runChild(step)) {
      log().println(engine.title + " ended with an error.");
    }
    return suite.saved(step, EngineResults.class).orElse(new EngineResults(Map.of(), 0));
  }

  private void measure(Suite suite, Engine engine)
      throws IOException, SQLException, ParseException {
    // A JVM's first recording throws all compiled code away, which must not hit the last pass.
    record(suite, engine.toString()).close();
    try (EngineSession session = EngineResults.start(engine, suite)) {
      for (int pass = 1; pass < options.passes; pass++) {
        log().print(engine.title + ", pass " + pass + ":");
        EngineResults.measure(session, suite.queries(), log());
      }
      log().print(engine.title + ", last pass:");
      EngineResults results;
      try (Closeable recording = record(suite, engine.toString())) {
        results = EngineResults.measure(session, suite.queries(), log());
      }
      suite.save(engine.toString(), results);
      if (options.plans) {
        results.runs().forEach((name, run) -> log().printf("%n%s%n%s%n", name, run.plan()));
      }
    }
  }

  private boolean runChild(String step) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    if (options.record) {
      // Without these, samples fall only on safe points, and deep stacks are cut short.
      command.addAll(
          List.of(
              "-XX:+UnlockDiagnosticVMOptions",
              "-XX:+DebugNonSafepoints",
              "-XX:FlightRecorderOptions=stackdepth=256"));
    }
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Bench.class.getName()));
    command.addAll(spec.root().commandLine().getParseResult().originalArgs());
    command.add("--step=" + step);
    Process child = new ProcessBuilder(command).inheritIO().start();
    Runtime.getRuntime().addShutdownHook(new Thread(child::destroy));
    return child.waitFor() == 0;
  }

  private Suite suite() {
    Workload workload = workload(options.scale.doubleValue());
    Path data =
        Objects.requireNonNullElse(
                options.data,
                Path.of(
                    System.getProperty("java.io.tmpdir"), workload.name(), "sf" + options.scale))
            .toAbsolutePath();
    Path work = Objects.requireNonNullElse(options.work, Path.of(data + "-work")).toAbsolutePath();
    return new Suite(
        new ParquetTables(workload, data),
        work,
        queries(workload),
        options.cores,
        options.settings);
  }

  private Map<String, String> queries(Workload workload) {
    Map<String, String> all = workload.queries();
    List<String> names = options.queries.isEmpty() ? defaultQueries() : options.queries;
    if (names.contains("all")) {
      return all;
    }
    Map<String, String> chosen = new LinkedHashMap<>();
    for (String given : names) {
      String name = given.startsWith("q") ? given : "q" + given;
      String sql = all.get(name);
      if (sql == null) {
        throw new ParameterException(
            spec.commandLine(), "There is no query " + given + ". Choose from " + all.keySet());
      }
      chosen.put(name, sql);
    }
    return chosen;
  }

  private List<Engine> engines() {
    List<Engine> engines =
        options.engines.isEmpty()
            ? Stream.of(Engine.values()).filter(Engine::isInstalled).toList()
            : Stream.concat(options.reuse.stream(), options.engines.stream()).distinct().toList();
    for (Engine engine : engines) {
      if (!engine.isInstalled()) {
        throw new ParameterException(
            spec.commandLine(),
            "Cannot run " + engine.title + ": it is not on the class path. Build with -Ppeers.");
      }
    }
    return engines;
  }

  private Preparation preparation(Suite suite) {
    return new Preparation(
        suite,
        Optional.of(options.properties).filter(wanted -> engines().contains(Engine.MOLAP)),
        Optional.of(options.layout).filter(wanted -> !options.noLayout));
  }

  /** Records with Flight Recorder, if that was asked for, until the result is closed. */
  private Closeable record(Suite suite, String step) throws IOException, ParseException {
    if (!options.record) {
      return () -> {};
    }
    Recording recording = new Recording(Configuration.getConfiguration("profile"));
    recording.setDestination(suite.file(step + ".jfr"));
    recording.start();
    return recording::stop;
  }

  private PrintWriter log() {
    return spec.commandLine().getErr();
  }
}
