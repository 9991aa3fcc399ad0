package org.sparkmolap.procedure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.spark.ErrorMessageFormat;
import org.apache.spark.SparkThrowable;
import org.apache.spark.SparkThrowableHelper;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.TestSpark;

class RefreshTest {
  private static final String JOIN =
      "SELECT p.id, count(*) FROM p JOIN c ON c.parent = p.id GROUP BY p.id";

  private final TestWarehouse warehouse =
      new TestWarehouse()
          .create("p", "SELECT id, id % 3 AS kind FROM range(20)")
          .create("c", "SELECT id, id % 20 AS parent FROM range(100)")
          .set("spark.sql.autoBroadcastJoinThreshold", "-1");

  @BeforeEach
  void deriveOneOfEachKind() {
    warehouse.sql("ALTER TABLE p ADD CONSTRAINT pk PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE c ADD CONSTRAINT pk PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE c ADD CONSTRAINT fk FOREIGN KEY (parent) REFERENCES p (id)");
    warehouse.sql("CALL system.phi_partition('db', buckets => 2, placements => 'p')");
    warehouse.sql("CALL system.create_cube('c', 'k', array('parent'), array('count(*)'))");
    warehouse.sql("CALL system.create_path_index('i', array('c.parent', 'p.kind'))");
  }

  @Test
  void everyKindFollowsAppendsAndDeletes() {
    assertThat(refresh())
        .containsExactly(
            "layout db fresh none 0", "cube db.c.k fresh none 0", "index db.i fresh none 0");

    warehouse.append("c", "SELECT id, 1 FROM range(100, 103)");
    assertThat(states()).containsOnly("behind");
    assertThat(refresh())
        .containsExactly(
            "layout db behind extended 3",
            "cube db.c.k behind extended 3",
            "index db.i behind extended 3");
    warehouse.assertThatQuery(JOIN).matchesStockSpark().hasNoShuffle();

    warehouse.delete("c", "id < 10");
    assertThat(states()).containsOnly("behind");
    assertThat(refresh())
        .containsExactly(
            "layout db behind extended 10",
            "cube db.c.k behind extended 10",
            "index db.i behind extended 10");
    assertThat(states()).containsOnly("fresh");
    warehouse.assertThatQuery(JOIN).matchesStockSpark().hasNoShuffle();
    warehouse
        .assertThatQuery("SELECT parent, count(*) FROM c GROUP BY parent")
        .matchesStockSpark()
        .hasNode("MolapCube");
  }

  @Test
  void oneFailureStopsNoOther() throws IOException {
    warehouse.append("p", "SELECT 1, 1");
    Files.writeString(
        warehouse.folder().resolve("db/c/_cubes/k/_log/000000000002.snapshot"), "damaged");

    assertThat(warehouse.lines("CALL system.refresh('db')"))
        .satisfiesExactly(
            layout -> assertThat(layout).contains("'failed'", "holds 1 twice"),
            cube -> assertThat(cube).contains("'invalid', 'failed'", "000000000002.snapshot"),
            index -> assertThat(index).contains("'extended', 1, null"));
    assertThat(states()).containsExactly("behind", "invalid", "fresh");
  }

  @Test
  void explainPhiNamesWhatKeepsAWholeQueryFromTheLayout() {
    String explain = "CALL molap.system.explain_phi('%s')";
    assertThat(warehouse.lines(explain.formatted(JOIN)).get(0)).contains("'local'");
    String byPath = JOIN.replace("JOIN c", "JOIN v c");
    warehouse
        .spark()
        .read()
        .format("molap")
        .load(warehouse.table("c").folder().toString())
        .createOrReplaceTempView("v");
    assertThat(warehouse.lines(explain.formatted(byPath)).get(0)).contains("is read by its path");
    warehouse.sql("CACHE LAZY TABLE c");
    assertThat(warehouse.lines(explain.formatted(JOIN)).get(0)).contains("in Spark's cache");
    warehouse.sql("UNCACHE TABLE c");
    warehouse.sql("SET spark.molap.phi.enabled = false");
    assertThat(warehouse.lines(explain.formatted(JOIN)).get(0))
        .contains("'spark', 'spark.molap.phi.enabled is false'");

    SparkSession stock = TestSpark.stock();
    stock.conf().set("spark.sql.catalog.molap", MolapCatalog.class.getName());
    stock.conf().set("spark.sql.catalog.molap.warehouse", warehouse.folder().toString());
    stock.sql("USE molap.db");
    assertThat(stock.sql(explain.formatted(JOIN)).first().getString(3))
        .contains("lacks MolapExtensions");
  }

  @Test
  void errorsCarryTheirConditions() {
    assertThatThrownBy(() -> warehouse.sql("CALL system.refresh('other')"))
        .isInstanceOf(IllegalArgumentException.class)
        .isInstanceOfSatisfying(
            SparkThrowable.class,
            error -> {
              assertThat(error.getCondition()).isEqualTo("MOLAP_NO_SUCH_NAMESPACE");
              assertThat(error.getSqlState()).isEqualTo("42704");
              assertThat(error.getMessageParameters()).containsEntry("namespace", "other");
              assertThat(
                      SparkThrowableHelper.getMessage(
                          (Throwable) error, ErrorMessageFormat.STANDARD()))
                  .contains("MOLAP_NO_SUCH_NAMESPACE", "there is no namespace");
              assertThat(error.getBreakingChangeInfo()).isNull();
            });
  }

  private List<String> refresh() {
    return warehouse.sql("CALL system.refresh('db')").stream()
        .map(row -> row.mkString(" ").replace(" null", ""))
        .toList();
  }

  private List<String> states() {
    return warehouse.sql("CALL system.list_derived('db')").stream()
        .map(row -> row.<String>getAs("state"))
        .toList();
  }
}
