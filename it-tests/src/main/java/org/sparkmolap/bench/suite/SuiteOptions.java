package org.sparkmolap.bench.suite;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code bench tpch} and {@code bench tpcds}. */
final class SuiteOptions {
  @Option(names = "--scale", description = "The workload's scale factor.")
  BigDecimal scale = BigDecimal.ONE;

  @Option(
      names = "--data",
      description = "The Parquet tables, generated if missing. Default: <tmp>/<suite>/sf<scale>.")
  @Nullable Path data;

  @Option(
      names = "--work",
      description = "The folder for the warehouse and the results. Default: <data>-work.")
  @Nullable Path work;

  @Option(
      names = "--engines",
      split = ",",
      description = "Any of ${COMPLETION-CANDIDATES}. Default: all that are installed.")
  List<Engine> engines = new ArrayList<>();

  @Option(
      names = "--reuse",
      split = ",",
      description = "Engines whose last results stand in for a run, if they cover the queries.")
  List<Engine> reuse = new ArrayList<>();

  @Option(names = "--queries", split = ",", description = "Such as 1,18 or q1,q18, or all.")
  List<String> queries = new ArrayList<>();

  @Option(names = "--passes", description = "The last is reported. 0 only prepares the tables.")
  int passes = 2;

  @Option(names = "--cores", description = "Task slots or threads of each engine.")
  int cores = 2;

  @Option(names = "--conf", description = "A Spark setting, for every engine that runs on Spark.")
  Map<String, String> settings = new LinkedHashMap<>();

  @Option(names = "--property", description = "A property of every table, such as packing=cube.")
  Map<String, String> properties = new LinkedHashMap<>();

  @Option(names = "--phi", description = "An argument of phi_partition, such as placements=all.")
  Map<String, String> layout = new LinkedHashMap<>();

  @Option(names = "--no-layout", description = "Run on the plain tables.")
  boolean noLayout;

  @Option(names = "--reload", description = "Load and lay out again.")
  boolean reload;

  @Option(names = "--relayout", description = "Lay out again, without loading again.")
  boolean relayout;

  @Option(names = "--plans", description = "Print the final plans of the engines that ran.")
  boolean plans;

  @Option(
      names = "--jfr",
      description = "Record the preparation and each last pass to <work>/<step>.jfr.")
  boolean record;

  /** What a child process is to do: prepare the tables, or run the engine of this name. */
  @Option(names = "--step", hidden = true)
  @Nullable String step;
}
