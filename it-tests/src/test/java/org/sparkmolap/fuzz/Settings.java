package org.sparkmolap.fuzz;

import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** The settings under which one statement runs. All others have their defaults. */
record Settings(SortedMap<String, String> values) {
  static final Settings DEFAULTS = new Settings(new TreeMap<>());

  private static final String ANSI = "spark.sql.ansi.enabled";
  private static final String ZONE = "spark.sql.session.timeZone";
  private static final String ADAPTIVE = "spark.sql.adaptive.enabled";
  private static final String WHOLE_STAGE = "spark.sql.codegen.wholeStage";
  private static final String FACTORY_MODE = "spark.sql.codegen.factoryMode";
  private static final String PARTITIONS = "spark.sql.shuffle.partitions";

  /** A setting, how many statements in a hundred change it, and to what. */
  private record Knob(String key, int percent, List<String> choices) {
    Knob(String key, int percent, String... choices) {
      this(key, percent, List.of(choices));
    }
  }

  private static final List<Knob> KNOBS =
      List.of(
          new Knob(ANSI, 25, "false"),
          new Knob(ZONE, 20, "America/Los_Angeles", "Asia/Kolkata"),
          new Knob(ADAPTIVE, 75, "false"),
          new Knob(PARTITIONS, 100, "1", "1", "2", "2", "3"),
          new Knob("spark.sql.autoBroadcastJoinThreshold", 75, "-1", "-1", "-1", "600", "3000"),
          new Knob("spark.sql.adaptive.autoBroadcastJoinThreshold", 10, "1m"),
          new Knob("spark.sql.join.preferSortMergeJoin", 10, "false"),
          new Knob("spark.sql.exchange.reuse", 5, "false"),
          new Knob("spark.sql.constraintPropagation.enabled", 10, "false"),
          new Knob("spark.sql.cbo.enabled", 12, "true"),
          new Knob("spark.sql.cbo.joinReorder.enabled", 50, "true"),
          new Knob("spark.sql.files.maxPartitionBytes", 5, "2k"),
          new Knob("spark.molap.join.maxMemory", 20, "1", "2k", "16k"),
          new Knob("spark.molap.join.enabled", 4, "false"),
          new Knob("spark.molap.join.keyFilters.enabled", 8, "false"),
          new Knob("spark.molap.phi.enabled", 4, "false"),
          new Knob("spark.molap.cube.enabled", 3, "false"),
          new Knob("spark.molap.cube.taskMemory", 20, "64k"),
          new Knob("spark.molap.cube.threads", 30, "1", "3"),
          new Knob("spark.molap.refresh.auto", 25, "false"),
          new Knob("spark.molap.cache.size", 10, "0"),
          new Knob("spark.molap.scan.filter.enabled", 8, "false"),
          new Knob("spark.molap.aggregate.enabled", 4, "false"),
          new Knob("spark.molap.aggregate.fuse.enabled", 8, "false"),
          new Knob("spark.molap.aggregate.bypass.enabled", 5, "false"),
          new Knob("spark.molap.aggregate.batches.enabled", 8, "false"),
          new Knob("spark.molap.decimal.enabled", 5, "false"),
          new Knob("spark.molap.like.enabled", 5, "false"),
          new Knob("spark.molap.smallShuffles.enabled", 3, "false"),
          new Knob("spark.molap.index.maxDriverKeys", 40, "0", "3"));

  /** Compiling takes most of a tiny query's time, so the caller says how often it is worth it. */
  static Settings draw(Dice dice, int percentCompiled) {
    SortedMap<String, String> values = new TreeMap<>();
    for (Knob knob : KNOBS) {
      if (dice.percent(knob.percent())) {
        values.put(knob.key(), dice.any(knob.choices()));
      }
    }
    if (!dice.percent(percentCompiled)) {
      values.put(WHOLE_STAGE, "false");
      if (dice.percent(95)) {
        values.put(FACTORY_MODE, "NO_CODEGEN");
      }
    }
    // Small shuffles get few partitions only while no number is set. Others then get 200.
    if (!values.containsKey(ADAPTIVE) && dice.percent(6)) {
      values.remove(PARTITIONS);
    }
    return new Settings(values);
  }

  boolean interprets() {
    return values.containsKey(FACTORY_MODE);
  }

  /** Only the settings that may change an answer. */
  Settings ofMeaning() {
    SortedMap<String, String> kept = new TreeMap<>(values);
    kept.keySet().retainAll(List.of(ANSI, ZONE));
    return new Settings(kept);
  }

  /** Changes a session that has the earlier settings. */
  void replace(Settings earlier, SparkSession session) {
    earlier.values.keySet().forEach(session.conf()::unset);
    session.conf().unset(PARTITIONS);
    session.conf().set(ZONE, "UTC");
    values.forEach(session.conf()::set);
  }

  /** The statements that lead here from the earlier settings. */
  Stream<String> statementsAfter(Settings earlier) {
    return Stream.concat(
        earlier.values.keySet().stream()
            .filter(key -> !values.containsKey(key))
            .map(key -> key.equals(ZONE) ? "SET " + ZONE + "=UTC" : "RESET " + key),
        values.entrySet().stream()
            .filter(entry -> !earlier.values.entrySet().contains(entry))
            .map(entry -> "SET " + entry.getKey() + "=" + entry.getValue()));
  }

  Stream<Settings> simpler() {
    return Lists.shorter(List.copyOf(values.entrySet())).map(Settings::of);
  }

  private static Settings of(List<Map.Entry<String, String>> entries) {
    SortedMap<String, String> values = new TreeMap<>();
    entries.forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return new Settings(values);
  }
}
