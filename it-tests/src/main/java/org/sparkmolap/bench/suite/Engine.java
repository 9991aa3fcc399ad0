package org.sparkmolap.bench.suite;

import java.util.Locale;

/** The engines that a suite can run on. Spark, Comet and DuckDB read the Parquet files. */
enum Engine {
  SPARK("Spark", "#8a8f98"),
  MOLAP("molap", "#d9480f"),
  COMET("Comet", "#4263eb"),
  DUCKDB("DuckDB", "#2b8a3e"),
  ICEBERG("Iceberg", "#15aabf"),
  ICEBERG_MIRROR("Iceberg, mirrored", "#f08c00"),
  PARQUET_MIRROR("Parquet, mirrored", "#a61e4d");

  final String title;
  final String colour;

  Engine(String title, String colour) {
    this.title = title;
    this.colour = colour;
  }

  boolean isMirrored() {
    return this == ICEBERG_MIRROR || this == PARQUET_MIRROR;
  }

  /** Comet, DuckDB and Iceberg are on the class path only with the Maven profile {@code peers}. */
  boolean isInstalled() {
    return switch (this) {
      case SPARK, MOLAP, PARQUET_MIRROR -> true;
      case ICEBERG, ICEBERG_MIRROR ->
          Engine.class.getResource("/org/apache/iceberg/Table.class") != null;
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
