package org.sparkmolap;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/** Each test damages files of a layout, a cube and an index, and restores them afterwards. */
class DamagedDerivedDataTest {
  private static final String JOIN = "SELECT * FROM o JOIN u ON cust = u.id";
  private static final String TOTALS = "SELECT total, sum(id) FROM o GROUP BY total";
  private static final String DRIVER_KEYS = "spark.molap.index.maxDriverKeys";
  private static final TestWarehouse BOTH = new TestWarehouse();

  private final Map<Path, byte[]> originals = new HashMap<>();

  private enum Harm {
    DELETE,
    TRUNCATE,
    FLIP
  }

  @BeforeAll
  static void derive() {
    BOTH.set("spark.sql.autoBroadcastJoinThreshold", "-1")
        .set("spark.molap.cache.size", "0")
        .create("u", "SELECT id, id % 5 AS lim FROM range(100)")
        .create("o", "SELECT id, id % 100 AS cust, id % 9 AS total FROM range(400)");
    List.of(
            "ALTER TABLE u ADD CONSTRAINT pk PRIMARY KEY (id)",
            "ALTER TABLE o ADD CONSTRAINT pk PRIMARY KEY (id)",
            "ALTER TABLE o ADD CONSTRAINT fk FOREIGN KEY (cust) REFERENCES u (id)",
            "CALL system.phi_partition('db', placements => 'u', buckets => 3)",
            "CALL system.create_path_index('idx', array('o.cust', 'u.lim'), 2)",
            "CALL system.create_cube('db.o', 'c', array('total'), array('sum(id)'))")
        .forEach(BOTH::sql);
  }

  @AfterEach
  void restore() throws IOException {
    for (Map.Entry<Path, byte[]> file : originals.entrySet()) {
      Files.write(file.getKey(), file.getValue());
    }
    originals.clear();
  }

  @ParameterizedTest
  @EnumSource(Harm.class)
  void damagedDataFilesLeaveTheOrdinaryPlanUntilTheyAreRestored(Harm harm) throws IOException {
    assertUsesDerivedData();
    for (String folder : List.of("_phi", "o/_cubes/c", "_indexes/idx")) {
      harm(harm, files(BOTH, folder + "/data"));
    }

    assertDoesWithout();
    assertThat(BOTH.lines("CALL system.explain_phi('" + JOIN + "')").get(0))
        .contains("the layout of db.o is damaged");

    restore();
    assertUsesDerivedData();
  }

  @ParameterizedTest
  @EnumSource(Harm.class)
  void damagedLogsLeaveTheOrdinaryPlan(Harm harm) throws IOException {
    for (String folder : List.of("_phi", "o/_cubes/c", "_indexes/idx")) {
      damageLog(harm, folder);
    }

    assertDoesWithout();
  }

  @ParameterizedTest
  @EnumSource(Harm.class)
  void damagedManifestsLeaveTheOrdinaryPlan(Harm harm) throws IOException {
    // The driver remembers manifests by their paths.
    Path copy = TestSpark.newFolder();
    FileUtils.copyDirectory(BOTH.folder().toFile(), copy.toFile());
    TestWarehouse moved = new TestWarehouse(copy).set("spark.sql.autoBroadcastJoinThreshold", "-1");
    for (String folder : List.of("_phi", "o/_cubes/c", "_indexes/idx")) {
      harm(harm, files(moved, folder + "/_manifests"));
    }
    QueryAssert.assertThatQuery(moved.spark(), BOTH.stock(), JOIN)
        .matchesStockSpark()
        .hasNoNode("MolapBucketScan");
    QueryAssert.assertThatQuery(moved.spark(), BOTH.stock(), TOTALS)
        .matchesStockSpark()
        .hasNoNode("MolapCube");
    for (String keys : List.of("0", "1000")) {
      assertThat(
              moved
                  .set(DRIVER_KEYS, keys)
                  .sql("SELECT * FROM molap_path_lookup('idx', array(1, 2))"))
          .hasSize(160);
    }
    assertThat(moved.lines("CALL system.verify('o')"))
        .filteredOn(line -> line.contains("'damaged'"))
        .allMatch(line -> line.contains(".manifest"))
        .hasSize(5);
    originals.clear();
    moved.sql("CALL system.drop_phi_partition('db')");
    moved.sql("CALL system.drop_cube('o', 'c')");
    moved.sql("CALL system.drop_index('idx')");
  }

  @Test
  void aLookupWhosePathIsLostNamesTheMend() throws IOException {
    damageLog(Harm.FLIP, "_indexes/idx");
    damageLog(Harm.FLIP, "_indexes/idx/_path");

    BOTH.assertFails(
        "SELECT * FROM molap_path_lookup('idx', array(1))",
        "Cannot look up in index db.idx",
        "Call drop_index");
  }

  @Test
  void damageThatOnlyATaskFindsFailsOneQuery() throws IOException {
    TestWarehouse large =
        new TestWarehouse()
            .set("spark.molap.cache.size", "0")
            .create("t", "SELECT id, unhex(sha2(string(id), 512)) AS noise FROM range(80000)");
    large.sql("ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (id)");
    large.sql("CALL system.phi_partition('db', placements => 't', buckets => 2)");
    String sql = "SELECT sum(n) FROM (SELECT max(hash(noise)) AS n FROM t GROUP BY id)";
    harm(Harm.FLIP, files(large, "_phi/data").subList(0, 1));

    large.assertFails(sql, "the file is corrupt");
    large.assertThatQuery(sql).matchesStockSpark().hasNoNode("MolapBucketScan");
  }

  private static void assertUsesDerivedData() {
    BOTH.assertThatQuery(JOIN).matchesStockSpark().hasNode("MolapBucketScan");
    BOTH.assertThatQuery(TOTALS).matchesStockSpark().hasNode("MolapCube");
    lookUp("0").hasNode("MolapLevelProbe");
  }

  private static void assertDoesWithout() {
    BOTH.assertThatQuery(JOIN).matchesStockSpark().hasNoNode("MolapBucketScan");
    BOTH.assertThatQuery(TOTALS).matchesStockSpark().hasNoNode("MolapCube");
    lookUp("0").hasNoNode("MolapLevelProbe");
    lookUp("1000").hasNoNode("MolapLevelProbe");
  }

  private static QueryAssert lookUp(String driverKeys) {
    return BOTH.set(DRIVER_KEYS, driverKeys)
        .assertThatQuery(
            spark ->
                spark.sql(
                    spark.equals(BOTH.stock())
                        ? "SELECT o.id FROM o JOIN u ON cust = u.id WHERE lim IN (1, 2)"
                        : "SELECT * FROM molap_path_lookup('idx', array(1, 2))"))
        .matchesStockSpark();
  }

  /**
   * The driver remembers the commit that the head names, so a head for another stands for a
   * restart.
   */
  private void damageLog(Harm harm, String folder) throws IOException {
    Path head = files(BOTH, folder + "/_log/head").get(0);
    Files.move(head, head.resolveSibling("1-" + UUID.randomUUID()));
    harm(
        harm,
        files(BOTH, folder + "/_log").stream()
            .filter(file -> file.toString().endsWith(".snapshot"))
            .toList());
  }

  private void harm(Harm harm, List<Path> files) throws IOException {
    assertThat(files).isNotEmpty();
    for (Path file : files) {
      byte[] bytes = Files.readAllBytes(file);
      originals.put(file, bytes.clone());
      if (harm == Harm.DELETE) {
        Files.delete(file);
      } else {
        bytes[bytes.length / 2] ^= 1;
        Files.write(file, harm == Harm.FLIP ? bytes : Arrays.copyOf(bytes, bytes.length / 2));
      }
    }
  }

  private static List<Path> files(TestWarehouse warehouse, String folder) throws IOException {
    try (Stream<Path> all = Files.walk(warehouse.folder().resolve("db").resolve(folder))) {
      return all.filter(file -> Files.isRegularFile(file) && !file.toString().endsWith(".crc"))
          .toList();
    }
  }
}
