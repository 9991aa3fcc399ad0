package org.sparkmolap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.examples.Archiver;
import org.apache.commons.compress.archivers.examples.Expander;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.TestSpark;

/**
 * Opens a warehouse of each format version, with a table, a layout, a cube and an index. A released
 * fixture is never written again; a new format version adds one beside it.
 */
class StoredFormatTest {

  private static final String WRITE_TO = "molap.fixture.write";

  private static final String CHANGE_TO = "molap.fixture.change";
  private static final String SHOPS =
      "SELECT id, concat('city', id % 5) AS city FROM range(0, 40, 1, 1)";
  private static final String SALES =
      """
      SELECT id, int(nullif(id %% 43, 7)) AS shop, date_add('2025-01-01', int(id %% 30)) AS day,
        CAST(id * 7 %% 1000 / 8 AS DECIMAL(10, 3)) AS price, id * 0.5D AS ratio, id %% 3 = 0 AS paid,
        CAST(id AS DECIMAL(30, 2)) * 10000 AS wide, md5(string(id)) AS note, array(id, NULL) AS tags,
        map('k', id %% 4) AS extras, struct(id %% 2 AS a, 'x' AS b) AS detail
      FROM range(%d, %d, 1, 1)""";

  private static final String JOIN =
      "SELECT s.id, note, city FROM sales s JOIN shops h ON s.shop = h.id";
  private static final String TOTALS = "SELECT day, sum(price), count(*) FROM sales GROUP BY day";
  private static final String LOOKUP =
      "SELECT * FROM molap_path_lookup('molap.db.by_city', array('city1')) ORDER BY 1";
  private static final String NOW = "current_timestamp() + INTERVAL 1 MINUTE";

  /** Run with {@code -Dmolap.fixture.write=<new zip file>}. */
  @Test
  @EnabledIfSystemProperty(named = WRITE_TO, matches = ".+")
  void writesTheFixture() throws Exception {
    TestWarehouse warehouse = new TestWarehouse();
    warehouse.create("shops", SHOPS, "dimensions", "city");
    warehouse.create(
        "sales", SALES.formatted(0, 500), "dimensions", "day,shop", "container-size", "8k");
    warehouse.sql("INSERT INTO sales " + SALES.formatted(500, 600));
    warehouse.sql("ALTER TABLE shops ADD PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE sales ADD PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE sales ADD FOREIGN KEY (shop) REFERENCES shops (id)");
    warehouse.sql("CALL system.phi_partition('db', buckets => 2, placements => 'shops')");
    warehouse.sql(
        "CALL system.create_cube('sales', 'daily', array('day', 'paid'), array('sum(price)', 'count(*)'))");
    warehouse.sql(
        "CALL system.create_path_index('by_city', array('db.sales.shop', 'db.shops.city'), 2)");
    new Archiver().create("zip", Path.of(System.getProperty(WRITE_TO)), warehouse.folder());
    assertAnswers(open(warehouse.folder()));
  }

  /** Run with {@code -Dmolap.fixture.change=<new zip file>}. */
  @Test
  @EnabledIfSystemProperty(named = CHANGE_TO, matches = ".+")
  void writesTheFixtureWithDeletionVectors() throws Exception {
    TestWarehouse warehouse = open(unpack(2)).refreshing();
    warehouse.sql("CALL system.drop_phi_partition('db')");
    warehouse.sql("CALL system.phi_partition('db', buckets => 2, placements => 'shops')");
    warehouse.sql(
        "MERGE INTO sales USING (SELECT * FROM range(0, 600, 50)) s ON sales.id = s.id WHEN MATCHED AND s.id < 200 THEN DELETE WHEN MATCHED THEN UPDATE SET shop = 1");
    new Archiver().create("zip", Path.of(System.getProperty(CHANGE_TO)), warehouse.folder());
  }

  @Test
  void opensDeletionVectorsAndTheChangesThatTheyRecord() throws Exception {
    TestWarehouse warehouse = open(unpack("2-deletes"));
    warehouse
        .stock()
        .table("sales")
        .where("id % 50 <> 0 OR id >= 200")
        .withColumn("shop", functions.expr("if(id % 50 = 0, 1, shop)"))
        .createOrReplaceTempView("sales");
    warehouse.assertThatQuery("SELECT * FROM sales").matchesStockSpark();
    assertAnswers(warehouse);
    assertThat(
            warehouse.sql(
                "SELECT _change_type, count(*) FROM sales.changes WITH (startingVersion = 5) GROUP BY 1 ORDER BY 1"))
        .hasToString("[[delete,4], [update_postimage,8], [update_preimage,8]]");
    assertThat(verify(warehouse)).hasSize(4).allMatch(row -> row.getString(1).equals("ok"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void opensTheTableTheLayoutTheCubeAndTheIndex(int format) throws Exception {
    TestWarehouse warehouse = open(unpack(format));
    warehouse.assertThatQuery("SELECT * FROM sales").matchesStockSpark();
    assertThat(warehouse.sql("SELECT id FROM sales VERSION AS OF 1")).hasSize(500);
    assertAnswers(warehouse);
    assertThat(verify(warehouse)).hasSize(4).allMatch(row -> row.getString(1).equals("ok"));
  }

  @Test
  void aDynamicOverwriteAsksWhatTheDimensionsStandFor() throws Exception {
    TestWarehouse warehouse = open(unpack(1));
    var writer = warehouse.spark().sql("SELECT 99L AS id, 'city1' AS city").writeTo("shops");
    assertThatThrownBy(writer::overwritePartitions).hasMessageContaining("does not record");

    warehouse.sql("ALTER TABLE shops CLUSTER BY (city)");
    writer.overwritePartitions();

    assertThat(warehouse.column("SELECT count(*) FROM shops")).containsExactly(33L);
  }

  @Test
  void upkeepLeavesDerivedDataInUse() throws Exception {
    TestWarehouse warehouse = open(unpack(1));
    assertThat(warehouse.column("CALL system.rewrite_data_files('sales')")).containsExactly(2);
    warehouse.sql("CALL system.expire_snapshots('sales', " + NOW + ")");
    assertThat(warehouse.sql("CALL system.remove_orphan_files('sales', " + NOW + ")")).isEmpty();
    assertAnswers(warehouse);

    // The cube adds the appended rows itself, so compaction must keep them apart.
    warehouse.append("sales", SALES.formatted(600, 610)).append("sales", SALES.formatted(610, 620));
    assertThat(warehouse.column("CALL system.rewrite_data_files('sales')")).containsExactly(2);
    warehouse.assertThatQuery(TOTALS).matchesStockSpark().hasNode("MolapCube");

    Path cube = warehouse.folder().resolve("db/sales/_cubes/daily");
    List<Path> superseded = files(cube.resolve("data"));
    warehouse.sql("CALL system.refresh_cube('sales', 'daily')");
    warehouse.sql("CALL system.expire_snapshots('sales', " + NOW + ")");
    assertThat(superseded).isNotEmpty().noneMatch(Files::exists);
    warehouse.assertThatQuery(TOTALS).matchesStockSpark().hasNode("MolapCube");
    assertThat(verify(warehouse)).allMatch(row -> row.getString(1).equals("ok"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void takesWritesAndIsRefreshedFromThemAlone(int format) throws Exception {
    TestWarehouse warehouse = open(unpack(format)).append("sales", SALES.formatted(600, 640));
    assertThat(warehouse.lines("CALL system.refresh('db')"))
        .hasSize(3)
        .allMatch(line -> line.contains("'extended', 40,"));
    assertAnswers(warehouse);

    warehouse.sql("CALL system.rollback_to_snapshot('sales', 4)");
    assertThat(warehouse.sql("SELECT id FROM sales")).hasSize(600);
    warehouse.sql("INSERT INTO sales " + SALES.formatted(600, 640));
    warehouse.delete("sales", "id % 7 = 0").sql("CALL system.refresh('db')");
    warehouse.sql("CALL system.expire_snapshots('sales', " + NOW + ")");
    assertAnswers(warehouse);
    assertThat(verify(warehouse)).hasSize(4).allMatch(row -> row.getString(1).equals("ok"));
  }

  /** A seeded choice of files; {@code -Dmolap.damage.files=100} takes them all. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void damageToAnyFileIsFoundAndNeverGivesOtherRows(int format) throws Exception {
    Path intact = unpack(format);
    TestWarehouse reference = open(intact);
    List<String> queries = List.of(JOIN + " ORDER BY 1", TOTALS + " ORDER BY 1", LOOKUP);
    List<List<String>> answers = queries.stream().map(reference::lines).toList();
    Random random = new Random(9);
    List<Path> files = new ArrayList<>(files(intact));
    files.removeIf(file -> file.toFile().length() == 0 || file.toString().contains("_namespace"));
    Collections.shuffle(files, random);
    for (Path original :
        files.stream().limit(Integer.getInteger("molap.damage.files", 4)).toList()) {
      Path folder = unpack(format);
      String name = intact.relativize(original).toString();
      byte[] bytes = Files.readAllBytes(original);
      int at = random.nextInt(bytes.length);
      bytes[at] ^= 0x10;
      Files.write(folder.resolve(name), random.nextInt(4) == 0 ? Arrays.copyOf(bytes, at) : bytes);

      TestWarehouse damaged = withoutBroadcasts(new TestWarehouse(folder));
      for (String query : queries) {
        List<String> answer = new ArrayList<>();
        Throwable failure = catchThrowable(() -> answer.addAll(damaged.lines(query)));
        if (failure == null) {
          assertThat(answer).as(name).isEqualTo(answers.get(queries.indexOf(query)));
        } else {
          assertThat(failure).hasMessageContaining(name);
        }
      }
      String table = name.startsWith("db/shops") ? "shops" : "sales";
      assertThat(damaged.sql("CALL system.verify('" + table + "')").toString()).contains(name);
    }
  }

  private static void assertAnswers(TestWarehouse warehouse) {
    warehouse.assertThatQuery(JOIN).matchesStockSpark().hasNode("MolapBucketScan");
    warehouse.assertThatQuery(TOTALS).matchesStockSpark().hasNode("MolapCube");
    String byJoin = "SELECT id FROM (" + JOIN + ") WHERE city = 'city1' ORDER BY 1";
    assertThat(warehouse.sql(LOOKUP))
        .isNotEmpty()
        .isEqualTo(warehouse.stock().sql(byJoin).collectAsList());
  }

  private static List<Row> verify(TestWarehouse warehouse) {
    return warehouse.sql("CALL system.verify('sales')");
  }

  private static TestWarehouse open(Path folder) {
    TestWarehouse warehouse = withoutBroadcasts(new TestWarehouse(folder));
    warehouse.stock().sql(SHOPS).createOrReplaceTempView("shops");
    warehouse.stock().sql(SALES.formatted(0, 600)).createOrReplaceTempView("sales");
    return warehouse;
  }

  private static TestWarehouse withoutBroadcasts(TestWarehouse warehouse) {
    return warehouse.set("spark.sql.autoBroadcastJoinThreshold", "-1");
  }

  private static Path unpack(Object format) throws Exception {
    Path folder = TestSpark.newFolder();
    new Expander()
        .expand(
            "zip",
            Path.of(StoredFormatTest.class.getResource("/format-" + format + ".zip").toURI()),
            folder);
    return folder;
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    }
  }
}
