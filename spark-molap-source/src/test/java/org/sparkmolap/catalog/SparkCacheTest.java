package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;

/** What Spark has cached never outlives the rows, columns or files behind it. */
class SparkCacheTest {
  private static final String LONG_AFTER = "TIMESTAMP'2999-01-01'";
  private final TestWarehouse warehouse =
      new TestWarehouse().create("t", "SELECT id, id % 3 AS g FROM range(9)");

  @AfterEach
  void freeMemory() {
    warehouse.spark().catalog().clearCache();
  }

  @Test
  void aDroppedColumnsValuesDoNotComeBack() {
    warehouse.sql("CACHE TABLE t");
    warehouse.sql("ALTER TABLE t DROP COLUMN g");
    warehouse.sql("ALTER TABLE t ADD COLUMN g BIGINT");

    assertThat(warehouse.column("SELECT DISTINCT g FROM t")).containsOnlyNulls();
    assertThat(warehouse.spark().catalog().isCached("t")).isTrue();
  }

  @Test
  void aWriteRefreshesEverySpellingOfTheTable() {
    String path = warehouse.table("t").folder().toString();
    Dataset<Row> byPath = warehouse.spark().read().format("molap").load(path).cache();
    warehouse.sql("CACHE TABLE t");
    warehouse.sql("CACHE TABLE inside AS SELECT (SELECT count(*) FROM t) AS n");
    assertThat(byPath.count()).isEqualTo(9);

    List<Runnable> appends =
        List.of(
            () ->
                warehouse
                    .spark()
                    .sql("SELECT 1L AS id, 1L AS g")
                    .write()
                    .format("molap")
                    .mode("append")
                    .save(path),
            () -> warehouse.sql("INSERT INTO t VALUES (1, 1)"));
    long rows = 9;
    for (Runnable append : appends) {
      append.run();
      assertThat(byPath.count()).isEqualTo(++rows);
      assertThat(warehouse.column("SELECT count(*) FROM t UNION ALL SELECT n FROM inside"))
          .containsExactly(rows, rows);
    }
    warehouse.sql("DELETE FROM t WHERE g = 1");
    assertThat(byPath.count()).isEqualTo(6);
    warehouse.sql("CALL system.rollback_to_snapshot('t', 1)");
    assertThat(byPath.count()).isEqualTo(9);
    assertThat(byPath.select("id").queryExecution().optimizedPlan().toString())
        .contains("InMemoryRelation");
  }

  @Test
  void aCachedPathWhoseColumnsChangeFailsNoWrite() {
    String path = warehouse.table("t").folder().toString();
    Dataset<Row> byPath = warehouse.spark().read().format("molap").load(path).cache();
    warehouse.sql("CACHE TABLE t");

    warehouse.sql("ALTER TABLE t DROP COLUMN g");

    assertThatThrownBy(byPath::count).hasMessageContaining("Load it again");
    assertThat(warehouse.spark().table("t").columns()).containsExactly("id");
  }

  @Test
  void aLazyCacheSurvivesExpiry() {
    warehouse.append("t", "SELECT 9, 0");
    warehouse.sql("CACHE LAZY TABLE t");

    warehouse.sql("CALL system.rewrite_data_files('t')");
    warehouse.sql("CALL system.expire_snapshots('t', " + LONG_AFTER + ")");

    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark().hasNode("Scan In-memory");
  }

  @Test
  void aLazyCacheSurvivesItsCube() {
    String query = "SELECT g, count(*) AS n FROM t GROUP BY g";
    warehouse.sql("CALL system.create_cube('t', 'c', array('g'), array('count(*)'))");
    warehouse.sql("CACHE LAZY TABLE q AS " + query);

    warehouse.sql("CALL system.drop_cube('t', 'c')");

    assertThat(warehouse.column("SELECT n FROM q")).containsExactly(3L, 3L, 3L);
  }

  @Test
  void aLazyCacheSurvivesItsLayoutAndItsIndex() {
    warehouse.create("p", "SELECT id, id AS v FROM range(3)").create("other", "SELECT 1 AS id");
    warehouse.sql("ALTER TABLE p ADD CONSTRAINT pk PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE t ADD CONSTRAINT fk FOREIGN KEY (g) REFERENCES p (id)");
    String layOut = "CALL system.phi_partition('db', placements => 'p', buckets => %d)";
    String join = "SELECT count(v) FROM t JOIN p ON g = p.id";
    warehouse.sql(layOut.formatted(2));
    warehouse.assertThatQuery(join).hasNode("MolapBucketScan");
    warehouse.sql("CACHE LAZY TABLE q AS " + join);

    warehouse.sql(layOut.formatted(3));
    warehouse.sql("CALL system.expire_snapshots('p', " + LONG_AFTER + ")");
    assertThat(warehouse.column("SELECT * FROM q")).containsExactly(9L);

    warehouse.sql("CACHE LAZY TABLE r AS " + join + " WHERE v > 0");
    warehouse.sql("CALL system.drop_phi_partition('db')");
    assertThat(warehouse.column("SELECT * FROM r")).containsExactly(6L);

    warehouse.sql("CALL system.create_path_index('i', array('t.g', 'p.v'))");
    warehouse.sql("CACHE TABLE found AS SELECT * FROM molap_path_lookup('i', array(1))");
    warehouse.sql("INSERT INTO t VALUES (10, 1)");
    assertThat(warehouse.column("SELECT * FROM found")).containsExactlyInAnyOrder(1L, 4L, 7L, 10L);
  }
}
