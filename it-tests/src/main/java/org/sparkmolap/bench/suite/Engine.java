package org.sparkmolap.bench.suite;

import java.util.Locale;

/** The engines that a suite can run on. All but the product read the Parquet files. */
enum Engine {
  SPARK("Spark", "#8a8f98"),
  MOLAP("molap", "#d9480f"),
  COMET("Comet", "#4263eb"),
  DUCKDB("DuckDB", "#2b8a3e");

  final String title;
  final String colour;

  Engine(String title, String colour) {
    this.title = title;
    this.colour = colour;
  }

  /** Comet and DuckDB are on the class path only with the Maven profile {@code peers}. */
  boolean isInstalled() {
    return switch (this) {
      case SPARK, MOLAP -> true;
      case COMET -> Engine.class.getResource("/org/apache/spark/CometPlugin.class") != null;
      case DUCKDB -> Engine.class.getResource("/org/duckdb/DuckDBDriver.class") != null;
    };
  }

  /** The name in options and in the names of files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
