package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.delta.sql.DeltaSparkSessionExtension;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.GenericRecord;
import org.apache.iceberg.data.parquet.GenericParquetWriter;
import org.apache.iceberg.deletes.EqualityDeleteWriter;
import org.apache.iceberg.parquet.Parquet;
import org.apache.iceberg.spark.Spark3Util;
import org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.delta.DeltaLog;
import org.junit.jupiter.api.Test;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.MolapExtensions;
import org.sparkmolap.testing.TestSpark;
import org.sparkmolap.testing.Warnings;
import scala.runtime.BoxedUnit;

/** Mirrors of real Iceberg and Delta tables, which a session without our extension changes. */
class MirroredFormatsIT {
  private static final String MIRROR = "(mirror of ";
  private static final String ROWS =
      "SELECT int(id) AS id, int(id %% 2) AS day, 'n' || id AS note FROM range(%d, %d, 1, 1)";

  private final Path folder = TestSpark.newFolder();
  private final SparkSession stock = session(false);
  private final SparkSession ours = session(true);

  /** Where a query of the table gets its rows. */
  private enum From {
    MIRROR,
    BOTH,
    SOURCE
  }

  private String table = "ice.db.t";

  @Test
  void followsIceberg() {
    String create =
        "CREATE TABLE %s USING iceberg PARTITIONED BY (day) TBLPROPERTIES ('format-version' = '3', 'write.delete.mode' = 'merge-on-read', 'write.wap.enabled' = 'true') AS ";
    behind(create + ROWS.formatted(0, 20));
    ours.sql("CALL molap.system.mirror_namespace('ice.db', 'db')");
    ours.sql("ALTER TABLE molap.db.t ADD PRIMARY KEY (id)");
    assertReads(From.MIRROR);
    long first = stock.sql("SELECT snapshot_id FROM ice.db.t.snapshots").first().getLong(0);

    follows("INSERT INTO %s " + ROWS.formatted(20, 24), From.BOTH, "extended 4");
    follows("DELETE FROM %s WHERE id = 2", From.SOURCE, "extended 9");
    follows("DELETE FROM %s WHERE id = 4", From.SOURCE, "extended 8");
    follows("UPDATE %s SET note = 'new' WHERE id = 21", From.SOURCE, "extended 2");
    follows(
        "INSERT OVERWRITE %s PARTITION (day = 1) VALUES (31, 'only')", From.SOURCE, "extended 1");
    follows(
        "CALL ice.system.rewrite_data_files(table => 'db.t', options => map('rewrite-all', 'true'), where => 'day = 0')",
        From.SOURCE,
        "extended 10");

    behind("ALTER TABLE %s CREATE BRANCH audit");
    follows("INSERT INTO %s.branch_audit VALUES (40, 0, 'aside')", From.MIRROR, "none 0");
    for (String other :
        List.of(
            ".branch_audit",
            " VERSION AS OF " + first,
            ".snapshot_id_" + first,
            " WITH (branch = 'audit')",
            " WITH (`start-snapshot-id` = " + first + ")",
            " WHERE _pos >= 0")) {
      assertThat(plan("SELECT * FROM " + table + other)).doesNotContain(MIRROR);
    }
    List.of(stock, ours).forEach(spark -> spark.conf().set("spark.wap.branch", "audit"));
    assertReads(From.SOURCE);
    List.of(stock, ours).forEach(spark -> spark.conf().unset("spark.wap.branch"));
    follows(
        "CALL ice.system.rollback_to_snapshot('db.t', " + first + ")", From.SOURCE, "extended 20");

    follows("ALTER TABLE %s RENAME COLUMN id TO key", From.MIRROR, "extended 0");
    assertThat(ours.sql("DESCRIBE EXTENDED molap.db.t").collectAsList().toString())
        .contains("PRIMARY KEY (key)");
    List.of(stock, ours).forEach(spark -> spark.table(table).createOrReplaceTempView("held"));
    follows("ALTER TABLE %s ALTER COLUMN day FIRST", From.MIRROR, "extended 0");
    assertThat(plan("SELECT key, day FROM held")).doesNotContain(MIRROR);
    behind("ALTER TABLE %s ALTER COLUMN key FIRST");
    follows("ALTER TABLE %s DROP COLUMN note", From.MIRROR, "extended 0");
    follows("ALTER TABLE %s ADD COLUMN note STRING", From.SOURCE, "extended 0");
    follows("ALTER TABLE %s ALTER COLUMN key TYPE BIGINT", From.SOURCE, "rebuilt 20");

    assertOurWritesRefresh(
        "INSERT INTO %s VALUES (50, 0, 'ours')",
        "DELETE FROM %s WHERE key = 3",
        "MERGE INTO %s t USING (SELECT max(key) AS key FROM %1$s) s ON t.key = s.key WHEN MATCHED THEN UPDATE SET note = 'last'",
        "DELETE FROM %s WHERE day = 1");
    behind("DROP TABLE %s PURGE");
    follows(create + ROWS.formatted(0, 5), From.SOURCE, "rebuilt 5");
  }

  @Test
  void followsIcebergsOlderDeletesNewPartitionsAndReplacement() throws Exception {
    behind(
        "CREATE TABLE %s USING iceberg TBLPROPERTIES ('format-version' = '2', 'write.merge.mode' = 'merge-on-read') AS "
            + ROWS.formatted(0, 10));
    ours.sql("CALL molap.system.mirror('ice.db.t', 'db.t')");
    follows(
        "MERGE INTO %s t USING (SELECT 1 AS id) s ON t.id = s.id WHEN MATCHED THEN DELETE",
        From.SOURCE, "extended 9");

    // Spark writes no equality deletes, but other engines do.
    Table iceberg = Spark3Util.loadIcebergTable(stock, table);
    Schema key = iceberg.schema().select("id");
    EqualityDeleteWriter<GenericRecord> deletes =
        Parquet.writeDeletes(iceberg.io().newOutputFile(iceberg.location() + "/data/keys.parquet"))
            .forTable(iceberg)
            .rowSchema(key)
            .createWriterFunc(GenericParquetWriter::create)
            .equalityFieldIds(key.findField("id").fieldId())
            .buildEqualityWriter();
    try (deletes) {
      GenericRecord row = GenericRecord.create(key);
      row.setField("id", 5);
      deletes.write(row);
    }
    iceberg.newRowDelta().addDeletes(deletes.toDeleteFile()).commit();
    follows("REFRESH TABLE %s", From.SOURCE, "extended 8");

    behind("ALTER TABLE %s ADD PARTITION FIELD day");
    behind("ALTER TABLE %s CREATE BRANCH staged");
    behind("INSERT INTO %s.branch_staged " + ROWS.formatted(10, 14));
    follows("CALL ice.system.fast_forward('db.t', 'main', 'staged')", From.BOTH, "extended 4");
    follows("REPLACE TABLE %s USING iceberg AS SELECT 1 AS other", From.SOURCE, "extended 1");
  }

  @Test
  void followsDelta() throws IOException {
    Path path = folder.resolve("a delta%20table");
    table = "delta.`" + path + "`";
    String create =
        "CREATE TABLE %s USING delta PARTITIONED BY (day) TBLPROPERTIES ('delta.enableDeletionVectors' = 'true', 'delta.columnMapping.mode' = 'name') AS ";
    behind(create + ROWS.formatted(0, 20));
    ours.sql("CALL molap.system.mirror('" + table + "', 'db.t')");
    assertReads(From.MIRROR);

    follows("INSERT INTO %s " + ROWS.formatted(20, 24), From.BOTH, "extended 4");
    follows("DELETE FROM %s WHERE id = 2", From.SOURCE, "extended 9");
    follows("OPTIMIZE %s WHERE day = 1", From.SOURCE, "extended 12");
    for (String other : List.of(" VERSION AS OF 0", " WHERE _metadata.file_size > 0")) {
      assertThat(plan("SELECT * FROM " + table + other)).doesNotContain(MIRROR);
    }
    follows(
        "INSERT INTO %s REPLACE WHERE day = 1 VALUES (31, 1, 'only')", From.SOURCE, "extended 1");
    follows("RESTORE TABLE %s TO VERSION AS OF 0", From.SOURCE, "extended 20");
    follows("ALTER TABLE %s RENAME COLUMN id TO key", From.MIRROR, "extended 0");
    behind("ALTER TABLE %s DROP COLUMN note");
    follows("ALTER TABLE %s ADD COLUMN note STRING", From.SOURCE, "extended 0");

    assertOurWritesRefresh(
        "INSERT INTO %s VALUES (50, 0, 'ours')", "UPDATE %s SET note = 'new' WHERE key = 3");
    // Delta finds conflicts by the files that the statement reads.
    ours.conf().set("spark.sql.sources.partitionOverwriteMode", "dynamic");
    assertThat(
            ours.sql("EXPLAIN EXTENDED INSERT OVERWRITE %s SELECT * FROM %1$s".formatted(table))
                .first()
                .getString(0))
        .contains("DeltaDynamicPartitionOverwriteCommand")
        .doesNotContain(MIRROR);
    FileUtils.deleteDirectory(path.toFile());
    DeltaLog.clearCache();
    follows(create + ROWS.formatted(0, 5), From.SOURCE, "rebuilt 5");
  }

  /** Checks the table's rows after a change, and again after the refresh. */
  private void follows(String statement, From beforeRefresh, String work) {
    behind(statement);
    assertReads(beforeRefresh);
    Row refreshed = ours.sql("CALL molap.system.refresh('db')").first();
    assertThat(refreshed.get(3) + " " + refreshed.get(4)).as(statement + refreshed).isEqualTo(work);
    assertReads(From.MIRROR);
  }

  private void assertOurWritesRefresh(String... statements) {
    for (String statement : statements) {
      assertThat(Warnings.during(() -> ours.sql(statement.formatted(table)))).isEmpty();
      assertReads(From.MIRROR);
    }
  }

  private void behind(String statement) {
    stock.sql(statement.replace("%s", table));
  }

  private void assertReads(From expected) {
    String plan = plan("SELECT * FROM " + table);
    assertThat(
            !plan.contains(MIRROR) ? From.SOURCE : plan.contains("Union") ? From.BOTH : From.MIRROR)
        .as(plan)
        .isEqualTo(expected);
  }

  private String plan(String query) {
    Dataset<Row> tested = ours.sql(query);
    SparkSession.setActiveSession(ours);
    List<String> warnings =
        Warnings.during(
            () ->
                assertThat(tested.collectAsList())
                    .as(query)
                    .containsExactlyInAnyOrderElementsOf(stock.sql(query).collectAsList()));
    assertThat(warnings).isEmpty();
    return tested.queryExecution().executedPlan().toString();
  }

  private SparkSession session(boolean extended) {
    return TestSpark.extended(
        extensions -> {
          new DeltaSparkSessionExtension().apply(extensions);
          new IcebergSparkSessionExtensions().apply(extensions);
          return extended ? new MolapExtensions().apply(extensions) : BoxedUnit.UNIT;
        },
        Map.of(
            "spark.sql.catalog.molap",
            MolapCatalog.class.getName(),
            "spark.sql.catalog.molap.warehouse",
            folder.resolve("molap").toString(),
            "spark.sql.catalog.spark_catalog",
            "org.apache.spark.sql.delta.catalog.DeltaCatalog",
            "spark.sql.catalog.ice",
            "org.apache.iceberg.spark.SparkCatalog",
            "spark.sql.catalog.ice.type",
            "hadoop",
            "spark.sql.catalog.ice.cache-enabled",
            "false",
            "spark.sql.catalog.ice.warehouse",
            folder.resolve("ice").toString(),
            "spark.databricks.delta.snapshotPartitions",
            "1",
            "spark.sql.codegen.wholeStage",
            "false"));
  }
}
