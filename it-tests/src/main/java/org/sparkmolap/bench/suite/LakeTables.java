package org.sparkmolap.bench.suite;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.Progress;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.workload.MolapTables;

/** A suite's tables under the names of another format, and their mirrors if the engine has any. */
record LakeTables(Suite suite, Engine engine) {
  private static final String COPIED = "iceberg-tables";

  /** A step that has been done. */
  record Done(double seconds) {}

  boolean isNeeded() {
    return lacksIceberg() || lacksMirrors();
  }

  void forgetMirrors() throws IOException {
    suite.forget(mirrors());
  }

  void prepare(PrintWriter log) throws IOException {
    if (!isNeeded()) {
      return;
    }
    try (SparkSession spark = start()) {
      Progress progress = new Progress(spark.sparkContext(), log);
      if (lacksIceberg()) {
        suite.save(
            COPIED,
            new Done(
                progress.step(
                    "Copying to Iceberg",
                    () ->
                        suite
                            .workload()
                            .tables()
                            .forEach(
                                table ->
                                    suite
                                        .parquet()
                                        .read(spark, table)
                                        .writeTo(icebergNamespace() + "." + table)
                                        .using("iceberg")
                                        .createOrReplace()))));
      }
      if (lacksMirrors()) {
        FileUtils.deleteDirectory(suite.file(mirrors()).toFile());
        MolapTables tables = new MolapTables(spark, suite.workload());
        double seconds =
            progress.step(
                "Mirroring",
                () ->
                    spark
                        .sql(
                            "CALL system.mirror_namespace(:source, :namespace)",
                            Map.<String, Object>of(
                                "source", source(), "namespace", suite.workload().name()))
                        .collectAsList()
                        .forEach(
                            row ->
                                Results.require(
                                    row.isNullAt(row.fieldIndex("problem")), row.toString())));
        tables.declareKeys();
        suite.save(
            mirrors(),
            new Done(seconds + progress.step("Laying out", () -> tables.layOut(Map.of()))));
      }
    }
  }

  SparkEngineSession session() {
    SparkSession spark = start();
    if (engine == Engine.PARQUET_MIRROR) {
      suite.parquet().createViews(spark);
    } else {
      spark.sql("USE " + icebergNamespace());
    }
    return new SparkEngineSession(spark);
  }

  private SparkSession start() {
    SparkContext context =
        new SparkContext(suite.conf().setIfMissing("spark.molap.cache.size", "0"));
    SparkSession.Builder builder =
        engine.isMirrored()
            ? Sessions.builder(context, suite.file(mirrors()).toString())
            : SparkSession.builder().sparkContext(context);
    return builder
        .config("spark.sql.catalog.ice", "org.apache.iceberg.spark.SparkCatalog")
        .config("spark.sql.catalog.ice.type", "hadoop")
        .config("spark.sql.catalog.ice.warehouse", suite.file(COPIED).toString())
        .create();
  }

  private boolean lacksIceberg() {
    return (engine == Engine.ICEBERG || engine == Engine.ICEBERG_MIRROR) && !suite.isSaved(COPIED);
  }

  private boolean lacksMirrors() {
    return engine.isMirrored() && !suite.isSaved(mirrors());
  }

  private String mirrors() {
    return engine + "-warehouse";
  }

  private String icebergNamespace() {
    return "ice." + suite.workload().name();
  }

  private String source() {
    return engine == Engine.PARQUET_MIRROR
        ? "parquet." + QuotingUtils.quoteIdentifier(suite.parquet().folder().toString())
        : icebergNamespace();
  }
}
