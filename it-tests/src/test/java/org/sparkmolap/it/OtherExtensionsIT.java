package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.delta.sql.DeltaSparkSessionExtension;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.MolapExtensions;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.load.ReadOptions;
import org.sparkmolap.load.TableFiles;
import org.sparkmolap.load.TableReader;
import org.sparkmolap.testing.Answers;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.TestSpark;
import scala.runtime.BoxedUnit;

/** A session that also has Delta's and Iceberg's extensions, before ours or after it. */
class OtherExtensionsIT {
  private SparkSession spark;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eachFormatKeepsItsStatements(boolean oursFirst) {
    start(oursFirst);
    sql(
        "CREATE TABLE p (id BIGINT, d DATE, CONSTRAINT pk PRIMARY KEY (id)) USING molap CLUSTER BY (d)");
    sql("CREATE TABLE c USING molap CLUSTER BY (id, p) AS SELECT id, id % 10 AS p FROM range(100)");
    sql("INSERT INTO p SELECT id, DATE'2025-01-01' FROM range(10)");
    assertThat(dimensions("p")).isEqualTo("d");
    assertThat(dimensions("c")).isEqualTo("id,p");
    sql("ALTER TABLE c CLUSTER BY (p)");
    assertThat(dimensions("c")).isEqualTo("p");

    sql("ALTER TABLE c ADD CONSTRAINT fk FOREIGN KEY (p) REFERENCES p (id)");
    sql("DELETE FROM c WHERE p IN (SELECT max(id) FROM p)");
    sql("CALL system.phi_partition('default', placements => 'p', buckets => 2)");
    sql("CREATE TABLE ice.db.i USING iceberg AS SELECT id FROM range(3)");
    sql(
        "CREATE TABLE spark_catalog.default.d USING delta CLUSTER BY (id) AS SELECT id FROM range(4)");
    sql("DELETE FROM ice.db.i WHERE id = 0");
    sql("DELETE FROM spark_catalog.default.d WHERE id = 1");
    Dataset<Row> joined =
        spark.sql(
            "SELECT count(*) FROM c JOIN p ON c.p = p.id JOIN ice.db.i ON i.id = c.id % 4 JOIN spark_catalog.default.d ON d.id = i.id");
    long expected = LongStream.range(0, 100).filter(id -> id % 10 != 9 && id % 4 == 2).count();
    assertThat(joined.collectAsList().get(0).getLong(0)).isEqualTo(expected);
    assertThat(Plans.readsALayout(joined.queryExecution().executedPlan())).isTrue();

    assertThatThrownBy(() -> sql("ALTER TABLE c ADD CONSTRAINT positive CHECK (id > 0)"))
        .hasMessageContaining("Use PRIMARY KEY or FOREIGN KEY");
    assertThatThrownBy(() -> sql("ALTER TABLE p DROP CONSTRAINT pk"))
        .hasMessageContaining("add CASCADE");
    sql("ALTER TABLE c DROP CONSTRAINT fk");
    sql("ALTER TABLE c DROP CONSTRAINT IF EXISTS fk");
    sql("ALTER TABLE p DROP CONSTRAINT pk CASCADE");
    sql("ALTER TABLE c CLUSTER BY NONE");
    assertThat(sql("DESCRIBE EXTENDED c"))
        .noneMatch(line -> line.contains("FOREIGN KEY") || line.contains("dimensions="));

    sql("ALTER TABLE spark_catalog.default.d ADD CONSTRAINT positive CHECK (id >= 0)");
    sql("ALTER TABLE spark_catalog.default.d DROP CONSTRAINT positive");
    assertThatThrownBy(() -> sql("CREATE TABLE spark_catalog.default.m (id INT) USING molap"))
        .hasMessageContaining("Create it in a molap catalog");
  }

  @Test
  void partialOverwritesKeepTheRowsThatDeltaKeeps() {
    start(true);
    List<Map<String, String>> writes =
        List.of(
            Map.of("replaceWhere", "day = 1 AND id > 0"),
            Map.of("partitionOverwriteMode", "dynamic"),
            Map.of("txnAppId", "job", "txnVersion", "5"),
            Map.of("txnAppId", "job", "txnVersion", "5"));
    Path folder = TestSpark.newFolder();
    Map<String, List<List<String>>> states = new HashMap<>();
    for (String format : List.of("delta", "molap")) {
      String path = folder.resolve(format).toString();
      spark
          .sql("SELECT id, id % 2 AS day FROM range(-2, 4)")
          .write()
          .format(format)
          .partitionBy("day")
          .save(path);
      int id = 10;
      for (Map<String, String> options : writes) {
        spark
            .sql("SELECT %dL AS id, 1L AS day".formatted(id++))
            .write()
            .format(format)
            .mode("overwrite")
            .options(options)
            .save(path);
        states
            .computeIfAbsent(format, first -> new ArrayList<>())
            .add(
                Answers.lines(
                    spark.read().format(format).load(path).orderBy("id").collectAsList()));
      }
    }
    assertThat(states.get("molap")).isEqualTo(states.get("delta"));
  }

  @ParameterizedTest
  @CsvSource({"spark_catalog.default.d, delta", "ice.db.i, iceberg"})
  void theLoaderReadsATableThroughItsLibraryAndNeverAsLooseFiles(String table, String format)
      throws IOException {
    start(true);
    sql("CREATE TABLE %s USING %s AS SELECT * FROM range(0, 4, 1, 1)".formatted(table, format));
    sql("DELETE FROM " + table + " WHERE id > 1");
    String folder =
        spark.sql("DESCRIBE EXTENDED " + table).where("col_name = 'Location'").first().getString(1);
    assertThat(load(folder)).containsExactlyInAnyOrder("(0)", "(1)");
    String file =
        spark
            .sql(
                "SELECT "
                    + (format.equals("delta") ? "_metadata.file_path" : "_file")
                    + " FROM "
                    + table)
            .first()
            .getString(0);
    assertThatThrownBy(() -> load(file)).hasMessageContaining("deleted or replaced");
  }

  private List<String> load(String folder) throws IOException {
    var scratch = new org.apache.hadoop.fs.Path(TestSpark.newFolder().toUri());
    ReadOptions options = new ReadOptions();
    TableFiles files =
        TableFiles.find(
                folder, false, options, spark.sparkContext().hadoopConfiguration(), note -> {})
            .get(0);
    try (TableReader reader =
        new TableReader(
            Sessions.ofCommand(spark.sparkContext(), scratch.toString()),
            scratch,
            options,
            note -> {})) {
      return Answers.lines(reader.read(files, new StructType()).collectAsList());
    }
  }

  private void start(boolean oursFirst) {
    List<Consumer<SparkSessionExtensions>> all =
        new ArrayList<>(
            List.of(
                new MolapExtensions()::apply,
                new DeltaSparkSessionExtension()::apply,
                new IcebergSparkSessionExtensions()::apply));
    if (!oursFirst) {
      Collections.reverse(all);
    }
    spark =
        TestSpark.extended(
            extensions -> {
              all.forEach(one -> one.accept(extensions));
              return BoxedUnit.UNIT;
            },
            Map.of(
                "spark.sql.catalog.molap", MolapCatalog.class.getName(),
                "spark.sql.catalog.molap.warehouse", TestSpark.newFolder().toString(),
                "spark.sql.catalog.spark_catalog",
                    "org.apache.spark.sql.delta.catalog.DeltaCatalog",
                "spark.sql.catalog.ice", "org.apache.iceberg.spark.SparkCatalog",
                "spark.sql.catalog.ice.type", "hadoop",
                "spark.sql.catalog.ice.warehouse", TestSpark.newFolder().toString(),
                "spark.databricks.delta.snapshotPartitions", "1"));
    SparkSession.setActiveSession(spark);
    sql("USE molap.default");
  }

  @AfterEach
  void dropDeltaTable() {
    sql("DROP TABLE IF EXISTS spark_catalog.default.d");
  }

  private List<String> sql(String statement) {
    return Answers.lines(spark.sql(statement).collectAsList());
  }

  private String dimensions(String table) {
    return spark.sql("SHOW TBLPROPERTIES " + table + " ('dimensions')").first().getString(1);
  }
}
