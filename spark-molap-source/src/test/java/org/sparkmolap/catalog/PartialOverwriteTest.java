package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.testing.TestSpark;

/** Delta's write options, through every way to write. */
class PartialOverwriteTest {
  private static final String MODE = "spark.sql.sources.partitionOverwriteMode";
  private static final String OLD =
      "SELECT * FROM VALUES (1, 'a'), (2, 'a'), (3, 'b'), (4, NULL) v(id, day)";
  private static final String NEW = "SELECT 9 AS id, 'b' AS day";
  private static final TestWarehouse WAREHOUSE = new TestWarehouse();
  private static final SparkSession SPARK = WAREHOUSE.spark();
  private static int tables;

  enum Way {
    SAVE,
    SAVE_AS_TABLE,
    INSERT_INTO,
    WRITE_TO,
    SAVE_AS_TABLE_IN_SPARKS_CATALOG
  }

  private record Target(Way way, String name) {
    static Target of(Way way, String clause) {
      String name =
          (way == Way.SAVE_AS_TABLE_IN_SPARKS_CATALOG ? "spark_catalog.default.t" : "t") + tables++;
      WAREHOUSE.sql("CREATE TABLE %s USING molap %s AS %s".formatted(name, clause, OLD));
      return new Target(way, name);
    }

    void write(String mode, String query, String... options) throws Exception {
      Map<String, String> all = new HashMap<>();
      for (int i = 0; i < options.length; i += 2) {
        all.put(options[i], options[i + 1]);
      }
      Dataset<Row> rows = SPARK.sql(query);
      DataFrameWriter<Row> writer = rows.write().format("molap").mode(mode).options(all);
      switch (way) {
        case SAVE -> writer.save(WAREHOUSE.table(name).folder().toString());
        case SAVE_AS_TABLE, SAVE_AS_TABLE_IN_SPARKS_CATALOG -> writer.saveAsTable(name);
        case INSERT_INTO -> writer.insertInto(name);
        case WRITE_TO -> {
          if (mode.equals("append")) {
            rows.writeTo(name).options(all).append();
          } else {
            rows.writeTo(name).options(all).overwrite(functions.lit(true));
          }
        }
      }
    }

    List<Object> ids() {
      return WAREHOUSE.column("SELECT id FROM " + name + " ORDER BY id");
    }
  }

  @AfterEach
  void forgetMode() {
    SPARK.conf().unset(MODE);
  }

  @ParameterizedTest
  @EnumSource
  void replaceWhereKeepsTheOtherRows(Way way) throws Exception {
    Target table = Target.of(way, "");
    SPARK.conf().set(MODE, "dynamic");

    table.write("overwrite", NEW, "replaceWhere", "upper(day) = 'B'");
    assertThat(table.ids()).containsExactly(1, 2, 4, 9);

    assertThatThrownBy(() -> table.write("overwrite", OLD, "replaceWhere", "day = 'a'"))
        .hasMessageContaining("2 of the new rows do not meet replaceWhere day = 'a'");
    assertThatThrownBy(() -> table.write("append", NEW, "replaceWhere", "day = 'b'"))
        .hasMessageContaining("an append replaces no rows");
    assertThat(table.ids()).containsExactly(1, 2, 4, 9);

    table.write("overwrite", NEW + " WHERE false", "REPLACEWHERE", "id < 2");
    assertThat(table.ids()).containsExactly(2, 4, 9);
  }

  @ParameterizedTest
  @EnumSource
  void aDynamicOverwriteReplacesThePartitionsThatItWrites(Way way) throws Exception {
    Target table = Target.of(way, "PARTITIONED BY (day)");

    table.write("overwrite", NEW, "partitionOverwriteMode", "DYNAMIC");
    assertThat(table.ids()).containsExactly(1, 2, 4, 9);

    SPARK.conf().set(MODE, "dynamic");
    table.write(
        "overwrite",
        "SELECT 7 AS id, string(NULL) AS day",
        way == Way.WRITE_TO ? "partitionOverwriteMode" : "unused",
        "dynamic");
    assertThat(table.ids()).containsExactly(1, 2, 7, 9);

    table.write("overwrite", OLD + " WHERE id < 4", "partitionOverwriteMode", "static");
    assertThat(table.ids()).containsExactly(1, 2, 3);

    table.write("overwrite", NEW + " WHERE false", "partitionOverwriteMode", "dynamic");
    assertThat(table.ids()).containsExactly(1, 2, 3);
  }

  @ParameterizedTest
  @EnumSource
  void namedDimensionsArePartitionsToTheOptionButNotToTheSetting(Way way) throws Exception {
    Target named = Target.of(way, "CLUSTER BY (day)");
    named.write("overwrite", NEW, "partitionOverwriteMode", "dynamic");
    assertThat(named.ids()).containsExactly(1, 2, 4, 9);

    SPARK.conf().set(MODE, "dynamic");
    named.write("overwrite", NEW);
    assertThat(named.ids()).containsExactly(9);

    Target chosen = Target.of(way, "");
    chosen.write("overwrite", NEW, "partitionOverwriteMode", "dynamic");
    assertThat(chosen.ids()).containsExactly(9);
  }

  @ParameterizedTest
  @EnumSource
  void aWriteWithAnAppIdTakesEffectOnce(Way way) throws Exception {
    Target table = Target.of(way, "");
    for (String version : List.of("1", "1", "0")) {
      table.write("append", NEW, "txnAppId", "job", "txnVersion", version);
    }
    table.write("overwrite", NEW, "txnAppId", "job", "txnVersion", "1");
    assertThat(table.ids()).containsExactly(1, 2, 3, 4, 9);

    table.write("overwrite", NEW, "txnAppId", "job", "txnVersion", "2");
    table.write("append", NEW, "txnAppId", "other", "txnVersion", "0");
    table.write("overwrite", OLD, "txnAppId", "job", "txnVersion", "2");
    table.write("append", NEW + " WHERE false", "txnAppId", "job", "txnVersion", "3");
    table.write("append", OLD, "txnAppId", "job", "txnVersion", "3");
    assertThat(table.ids()).containsExactly(9, 9);
  }

  @Test
  void theFirstRunCreatesTheTable() {
    String path = TestSpark.newFolder().resolve("t").toString();
    for (int run = 0; run < 2; run++) {
      SPARK
          .sql(NEW)
          .write()
          .format("molap")
          .mode("overwrite")
          .option("replaceWhere", "day = 'b'")
          .saveAsTable("first");
      SPARK
          .sql(NEW)
          .write()
          .format("molap")
          .option("txnAppId", "job")
          .option("txnVersion", 1)
          .save(path);
    }
    assertThat(WAREHOUSE.lines("SELECT * FROM first")).containsExactly("(9, 'b')");
    assertThat(SPARK.read().format("molap").load(path).count()).isOne();
  }

  @Test
  void insertOverwriteAgreesWithParquet() {
    for (String mode : List.of("static", "dynamic")) {
      for (String clause : List.of("", "CLUSTER BY (a)", "PARTITIONED BY (a, b)")) {
        String name = "t" + tables++;
        List<String> statements =
            new ArrayList<>(
                List.of(
                    "INSERT INTO %s SELECT id, nullif(id %% 3, 0), nullif(id %% 5, 0) FROM range(30)",
                    "WITH w AS (SELECT * FROM VALUES (100, 1, 2), (101, 2, NULL)) INSERT OVERWRITE %s SELECT * FROM w",
                    "FROM range(1) INSERT OVERWRITE %s SELECT 102, 2, 2"));
        if (clause.startsWith("PART")) {
          statements.add(1, "INSERT OVERWRITE %s PARTITION (a = 1, b) VALUES (50, 1), (51, NULL)");
          statements.add(1, "INSERT OVERWRITE %s PARTITION (a = 2, b = 1) VALUES (60)");
        }
        WAREHOUSE.set(MODE, mode);
        String create =
            "CREATE TABLE " + name + " (id BIGINT, a BIGINT, b BIGINT) USING %s " + clause;
        WAREHOUSE.sql(create.formatted("molap"));
        WAREHOUSE.stock().sql(create.formatted("parquet"));
        for (String statement : statements) {
          WAREHOUSE.sql(statement.formatted(name));
          WAREHOUSE.stock().sql(statement.formatted(name));
          WAREHOUSE.assertThatQuery("SELECT * FROM " + name).matchesStockSpark();
        }
      }
    }
  }

  @Test
  void overwritePartitionsTakesMorePartitionsThanTheDriverLists() throws Exception {
    WAREHOUSE.sql(
        "CREATE TABLE many USING molap CLUSTER BY (`a.b`) AS SELECT id AS `a.b`, 0 AS n FROM range(3000)");

    SPARK
        .sql("SELECT 1 AS n, id * 2 AS `a.b` FROM range(1200)")
        .writeTo("many")
        .overwritePartitions();

    assertThat(WAREHOUSE.lines("SELECT count(*), count(DISTINCT `a.b`), sum(n) FROM many"))
        .containsExactly("(3000, 3000, 1200)");
  }

  @Test
  void partitionsLeadTheDimensionsAndFollowTheirColumns() {
    Target table = Target.of(Way.SAVE, "PARTITIONED BY (day)");
    WAREHOUSE.sql("ALTER TABLE " + table.name() + " CLUSTER BY (id)");
    WAREHOUSE.sql("ALTER TABLE " + table.name() + " RENAME COLUMN day TO d");

    TableDefinition definition = WAREHOUSE.table(table.name()).current().definition();
    assertThat(definition.partitionColumns()).containsExactly("d");
    assertThat(definition.dimensions()).containsExactly("d", "id");
    WAREHOUSE.assertFails(
        "ALTER TABLE " + table.name() + " DROP COLUMN d", "it is partitioned by d");
    WAREHOUSE.assertFails(
        "CREATE TABLE b (d DATE) USING molap PARTITIONED BY (days(d))",
        "Cannot partition db.b by days(d)");

    String create = (String) WAREHOUSE.column("SHOW CREATE TABLE " + table.name()).get(0);
    WAREHOUSE.sql(create.replace(table.name(), "again"));
    assertThat(WAREHOUSE.table("again").current().definition().partitionColumns())
        .containsExactly("d");
  }

  @Test
  void aSliceIsWrittenByNameAndKeepsTheTablesTypes() throws Exception {
    WAREHOUSE.sql("CREATE TABLE typed (id BIGINT, day CHAR(3)) USING molap");
    WAREHOUSE.sql("INSERT INTO typed " + OLD);
    Target table = new Target(Way.SAVE_AS_TABLE, "typed");

    table.write(
        "overwrite",
        "SELECT 'b' AS day, 9 AS id",
        "replaceWhere",
        "day = 'b' AND current_date() > DATE'2000-01-01'");

    assertThat(table.ids()).containsExactly(1L, 2L, 4L, 9L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "replaceWhere,rand() < 2|is not deterministic",
        "replaceWhere,id IN (SELECT 9)|has a subquery",
        "replaceWhere,dya = 1|dya",
        "replaceWhere,true,partitionOverwriteMode,dynamic|Give one of them",
        "partitionOverwriteMode,dinamic|Give static or dynamic",
        "txnAppId,job|Give both",
        "txnAppId,job,txnVersion,-1|txnVersion is '-1'",
        "overwrite-mode,dynamic|molap calls it partitionOverwriteMode",
        "branch,audit|no branches",
        "replaceUsing,id|or replaceWhere",
        "dataChange,false|rewrite_data_files",
        "versionAsOf,1|rollback_to_snapshot"
      })
  void aBadOptionChangesNothing(String options, String message) {
    for (Way way : List.of(Way.SAVE, Way.SAVE_AS_TABLE, Way.WRITE_TO)) {
      WAREHOUSE.sql("CREATE TABLE IF NOT EXISTS kept USING molap AS " + OLD);
      Target table = new Target(way, "kept");
      assertThatThrownBy(() -> table.write("overwrite", NEW, options.split(",")))
          .hasMessageContaining(message);
      assertThat(WAREHOUSE.table("kept").current().version()).isOne();
    }
  }

  @Test
  void optionsAboutColumnsAreNotIgnored() {
    Target table = Target.of(Way.SAVE, "");
    String wider = NEW + ", 1 AS extra";

    assertThatThrownBy(() -> table.write("append", wider, "mergeSchema", "false"))
        .hasMessageContaining("extra");
    assertThatThrownBy(() -> table.write("overwrite", wider, "overwriteSchema", "false"))
        .hasMessageContaining("extra");
    assertThat(table.ids()).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource({"SAVE,static", "SAVE,dynamic", "SAVE_AS_TABLE_IN_SPARKS_CATALOG,static"})
  void theClausesOfOneInsertShareATable(Way way, String mode) {
    Target table = Target.of(way, "PARTITIONED BY (day)");
    SPARK.conf().set(MODE, mode);

    WAREHOUSE.sql(
        """
        FROM %1$s
        INSERT OVERWRITE %1$s PARTITION (day = 'a') SELECT id WHERE day = 'b'
        INSERT OVERWRITE %1$s PARTITION (day = 'b') SELECT id WHERE day = 'a'
        INSERT INTO %1$s SELECT id, 'c' WHERE day = 'b'
        """
            .formatted(table.name()));

    assertThat(WAREHOUSE.lines("SELECT * FROM " + table.name()))
        .containsExactlyInAnyOrder("(3, 'a')", "(1, 'b')", "(2, 'b')", "(3, 'c')", "(4, null)");
  }

  @Test
  void anOptionNeverWidensAPartitionClause() {
    Target table = Target.of(Way.SAVE, "PARTITIONED BY (day)");
    SPARK.conf().set(MODE, "dynamic");

    for (String start : List.of("", "WITH w AS (SELECT 1) ")) {
      WAREHOUSE.assertFails(
          "%sINSERT OVERWRITE %s WITH (partitionOverwriteMode = 'static') PARTITION (day = 'a') VALUES (9)"
              .formatted(start, table.name()),
          "both the PARTITION clause and an option");
    }
    assertThat(table.ids()).containsExactly(1, 2, 3, 4);
  }

  @Test
  void anOptionOfAWriteIsNoPropertyOfATable() {
    Target table = Target.of(Way.SAVE, "");
    for (String statement :
        List.of(
            "CREATE TABLE o USING molap OPTIONS (partitionOverwriteMode 'dynamic') AS " + OLD,
            "CREATE TABLE spark_catalog.default.o (id INT) USING molap OPTIONS (partitionOverwriteMode 'dynamic')",
            "REPLACE TABLE " + table.name() + " OPTIONS (replaceWhere 'id = 9') AS " + NEW,
            "ALTER TABLE "
                + table.name()
                + " SET TBLPROPERTIES (partitionOverwriteMode 'dynamic')")) {
      WAREHOUSE.assertFails(statement, "an option of one write");
    }
    assertThat(table.ids()).containsExactly(1, 2, 3, 4);
  }

  @Test
  void partitionColumnsMayHaveAnyNameAndChangeTheirCase() throws Exception {
    WAREHOUSE.sql(
        "CREATE TABLE odd USING molap PARTITIONED BY (old, new) AS SELECT 1 AS id, 1 AS old, 1 AS new");
    Target table = new Target(Way.SAVE_AS_TABLE, "odd");

    table.write("overwrite", "SELECT * FROM VALUES (2, 1, 1), (3, 1, 2) v(id, OLD, NEW)");
    SPARK.conf().set(MODE, "dynamic");
    WAREHOUSE.sql("INSERT OVERWRITE odd VALUES (4, 1, 1)");

    assertThat(table.ids()).containsExactly(3, 4);
  }

  @Test
  void sparksCatalogNeverDropsTheTableThatAnOverwriteReads() throws Exception {
    Target table = Target.of(Way.SAVE_AS_TABLE_IN_SPARKS_CATALOG, "");
    table.write("overwrite", "SELECT * FROM " + table.name() + " WHERE id > 2");
    assertThatThrownBy(() -> table.write("overwrite", "SELECT id FROM " + table.name()))
        .hasMessageContaining("would delete its files first");
    assertThat(table.ids()).containsExactly(3, 4);

    Target parquet = new Target(table.way(), table.name() + "_parquet");
    WAREHOUSE.sql("CREATE TABLE " + parquet.name() + " USING parquet AS " + OLD);
    assertThatThrownBy(() -> parquet.write("overwrite", "SELECT * FROM " + parquet.name()))
        .hasMessageContaining("UNSUPPORTED_OVERWRITE");
    assertThat(parquet.ids()).containsExactly(1, 2, 3, 4);
  }

  @Test
  void aWholeOverwriteInSparksCatalogTakesNewColumnsAndANewPath() throws Exception {
    Target table = Target.of(Way.SAVE_AS_TABLE_IN_SPARKS_CATALOG, "PARTITIONED BY (day)");
    String halves = "SELECT 1.5D AS id, 'a' AS day";
    assertThatThrownBy(() -> table.write("overwrite", halves, "txnAppId", "a", "txnVersion", "1"))
        .hasMessageContaining("must drop it");
    table.write("overwrite", halves);
    assertThat(table.ids()).containsExactly(1.5);

    Target moved = Target.of(Way.SAVE_AS_TABLE_IN_SPARKS_CATALOG, "PARTITIONED BY (day)");
    String path = TestSpark.newFolder().resolve("t").toString();
    moved.write("overwrite", OLD, "path", path);
    moved.write("overwrite", NEW, "path", path, "replaceWhere", "day = 'b'");
    assertThat(moved.ids()).containsExactly(1, 2, 4, 9);
    assertThat(SPARK.read().format("molap").load(path).count()).isEqualTo(4);
  }

  @Test
  void sparksCatalogKeepsItsEntryWhenAChangeCannotWork() throws Exception {
    Target external = new Target(Way.SAVE_AS_TABLE_IN_SPARKS_CATALOG, "spark_catalog.default.ext");
    String path = TestSpark.newFolder().resolve("t").toString();
    external.write("overwrite", OLD, "path", path);
    assertThatThrownBy(() -> external.write("overwrite", "SELECT 1.5D AS id", "path", path))
        .hasMessageContaining("other columns");
    assertThat(external.ids()).containsExactly(1, 2, 3, 4);

    Target first = Target.of(external.way(), "PARTITIONED BY (id)");
    WAREHOUSE.assertFails("ALTER TABLE " + first.name() + " ADD COLUMN z INT", "are not its last");
  }

  @Test
  void aRefusedSliceLeavesNoFile() {
    Target table = Target.of(Way.SAVE, "");
    assertThatThrownBy(() -> table.write("overwrite", NEW, "replaceWhere", "id = 1"))
        .hasMessageContaining("1 of the new rows");

    assertThat(
            WAREHOUSE.sql(
                "CALL system.remove_orphan_files('%s', TIMESTAMP'2999-01-01', true)"
                    .formatted(table.name())))
        .isEmpty();
  }
}
