package org.sparkmolap.cube;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.testing.QueryAssert;

/** Cubes as their table changes, and the procedures' refusals. */
class CubeLifecycleTest {
  private static final String ROWS = "SELECT id %% 3 a, id %% 4 b, id x FROM range(%d, %d)";
  private static final String QUERY = "SELECT a, sum(x) FROM t GROUP BY a";

  private static CubeWarehouse withCube() {
    CubeWarehouse warehouse = new CubeWarehouse(ROWS.formatted(0, 50));
    warehouse.create("a; b", "sum(x)");
    return warehouse;
  }

  @Test
  void aRefreshReadsOnlyTheNewerFiles() throws IOException {
    CubeWarehouse warehouse = withCube();
    assertThat(warehouse.describe("name, dimensions, measures, method, state, cuboids, cells"))
        .containsExactly("('c', ['a', 'b'], ['sum(x)'], 'layered', 'fresh', 4, 20)");
    FileSet old = warehouse.both.table("t").current().files();
    warehouse.both.append("t", ROWS.formatted(50, 57));
    assertThat(warehouse.describe("state, pending_rows")).containsExactly("('behind', 7)");
    for (DataFile file : old.files()) {
      java.nio.file.Files.delete(java.nio.file.Path.of(file.location(old.root()).toUri()));
    }

    warehouse.usesCube(QUERY);
    assertThat(warehouse.refresh().<Long>getAs("rows_read")).isEqualTo(7);
    assertThat(warehouse.describe("state, cells, segments")).containsExactly("('fresh', 20, 1)");
    warehouse.usesCube(QUERY);
    assertThat(warehouse.refresh().<Long>getAs("rows_read")).isZero();
  }

  @Test
  void aRefreshLeavesALargeSegmentAsItIs() {
    CubeWarehouse warehouse = new CubeWarehouse(ROWS.formatted(0, 15_000));
    warehouse.create("a; b; x", "sum(x)");
    for (int round = 0; round < 2; round++) {
      warehouse.both.append("t", ROWS.formatted(14_990, 15_020));
      warehouse.refresh();
      assertThat(warehouse.describe("segments")).containsExactly("(2)");
    }
    warehouse.usesCube("SELECT b, x, sum(x) FROM t WHERE x > 14980 GROUP BY CUBE(b, x)");
  }

  @Test
  void anOverwriteOrARollbackPutsACubeOutOfUseUntilItIsRefreshed() {
    CubeWarehouse warehouse = withCube();
    warehouse.both.append("t", ROWS.formatted(50, 60));
    warehouse.refresh();

    warehouse.both.sql("CALL system.rollback_to_snapshot('db.t', 1)");
    warehouse.both.stock().sql(ROWS.formatted(0, 50)).createOrReplaceTempView("t");
    warehouse.skipsCube(QUERY);
    warehouse.both.append("t", ROWS.formatted(70, 80));
    warehouse.skipsCube(QUERY);
    assertThat(warehouse.describe("state")).containsExactly("('behind')");
    warehouse.refresh();
    warehouse.usesCube(QUERY);

    warehouse.both.sql("INSERT OVERWRITE t " + ROWS.formatted(5, 9));
    warehouse.both.stock().sql(ROWS.formatted(5, 9)).createOrReplaceTempView("t");
    warehouse.skipsCube(QUERY);
    warehouse.refresh();
    warehouse.usesCube(QUERY);
  }

  @Test
  void timeTravelUsesACubeOnlyFromItsOwnSnapshotOn() {
    CubeWarehouse warehouse = withCube();
    List<String> first = warehouse.usesCube(QUERY + " ORDER BY a").answer();
    String past = "SELECT a, sum(x) FROM t VERSION AS OF 1 GROUP BY a ORDER BY a";
    warehouse.both.append("t", ROWS.formatted(50, 60));
    assertThat(run(warehouse, past).hasNode(CubeWarehouse.NODE).answer()).isEqualTo(first);
    warehouse.refresh();
    assertThat(run(warehouse, past).hasNoNode(CubeWarehouse.NODE).answer()).isEqualTo(first);
  }

  @Test
  void aCubeFollowsRenamedColumnsAndNotTheirNames() {
    CubeWarehouse warehouse = withCube();
    warehouse.both.sql("ALTER TABLE t RENAME COLUMN x TO y");
    warehouse.both.sql("ALTER TABLE t RENAME COLUMN a TO x");
    warehouse.both.sql("ALTER TABLE t RENAME COLUMN y TO a");
    warehouse
        .both
        .stock()
        .sql(ROWS.formatted(0, 50))
        .toDF("x", "b", "a")
        .createOrReplaceTempView("t");
    warehouse.skipsCube(QUERY);
    warehouse.refresh();
    warehouse.skipsCube(QUERY);
    warehouse.usesCube("SELECT x, sum(a) FROM t GROUP BY x");

    warehouse.both.sql("ALTER TABLE t DROP COLUMN a");
    warehouse.both.sql("ALTER TABLE t ADD COLUMN a BIGINT");
    assertThat(run(warehouse, "SELECT sum(a) FROM t").hasNoNode(CubeWarehouse.NODE).answer())
        .containsExactly("(null)");
    assertThatThrownBy(warehouse::refresh)
        .hasMessageContaining("Cannot refresh cube c of db.t: sum(x) is not valid");
  }

  @Test
  void aDroppedCubeOrTableLeavesNoCube() {
    CubeWarehouse warehouse = withCube();
    warehouse.both.sql("CALL system.drop_cube('db.t', 'C')");
    warehouse.skipsCube(QUERY);
    assertThatThrownBy(warehouse::refresh).hasMessageContaining("there is no such cube");

    warehouse.createNamed("../Ünusual name", "a", "sum(x)");
    warehouse.usesCube(QUERY);
    warehouse.both.sql("DROP TABLE t");
    warehouse.both.create("t", ROWS.formatted(0, 9));
    assertThat(warehouse.describe("name")).isEmpty();
  }

  @Test
  void queriesDoWithoutADamagedCube() throws IOException {
    CubeWarehouse warehouse = withCube();
    java.nio.file.Files.writeString(
        warehouse.both.folder().resolve("db/t/_cubes/c/_log/000000000002.snapshot"), "damaged");
    warehouse.skipsCube(QUERY);
    warehouse.both.sql("CALL system.drop_cube('db.t', 'c')");
    assertThat(warehouse.describe("name")).isEmpty();
  }

  @Test
  void aCubeThatWouldBeTooLargeIsRefusedUnlessCapped() {
    CubeWarehouse warehouse = new CubeWarehouse(ROWS.formatted(0, 1000));
    String dimensions = "x; x + 1; x + 2; x + 3; x + 4; a";
    warehouse.both.set(CubeSettings.MAX_CELLS, "20000");
    assertThatThrownBy(() -> warehouse.create(dimensions, "count(*)"))
        .hasMessageMatching(
            "Cannot create cube c of db.t: it would have an estimated \\d\\d,\\d{3} cells, and the limit is 20,000\\..*");
    assertThat(warehouse.describe("name")).isEmpty();

    Row capped = warehouse.create(dimensions, "count(*)", "max_dimensions => 1");
    assertThat(capped.<Long>getAs("cuboids")).isEqualTo(8);
    assertThat(capped.<Long>getAs("cells")).isEqualTo(6004);
  }

  @Test
  void badDefinitionsAreRefused() {
    CubeWarehouse warehouse = withCube();
    warehouse
        .both
        .spark()
        .udf()
        .register(
            "mine", (org.apache.spark.sql.api.java.UDF1<Long, Long>) x -> x, DataTypes.LongType);
    String many = IntStream.range(0, 17).mapToObj(i -> "x + " + i).collect(Collectors.joining(";"));
    String[][] cases = {
      {"", "sum(x)", "it has 0 dimensions"},
      {"a", "", "it has no measure"},
      {"a; A", "sum(x)", "dimension A is listed twice"},
      {"nope", "sum(x)", "nope is not valid"},
      {"a b c", "sum(x)", "a b c is not valid"},
      {"*", "sum(x)", "*"},
      {"sum(a)", "sum(x)", "is not a value of one row"},
      {"explode(array(a))", "sum(x)", "is not a value of one row"},
      {"rank() OVER (ORDER BY a)", "sum(x)", "is not a value of one row"},
      {"array(a)", "sum(x)", "has type ARRAY<BIGINT>"},
      {"rand()", "sum(x)", "rand() is not deterministic"},
      {"a", "max(current_date())", "is not deterministic"},
      {"(SELECT 1)", "sum(x)", "uses a subquery"},
      {"mine(a)", "sum(x)", "such as a UDF"},
      {"a", "x", "measure x cannot be merged"},
      {"a", "sum(x) + 1", "cannot be merged"},
      {"a", "median(x)", "cannot be merged"},
      {"a", "count(DISTINCT x)", "cannot be merged"},
      {many, "sum(x)", "131,072 cuboids, and the limit is 65,536"}
    };
    for (String[] bad : cases) {
      assertThatThrownBy(() -> warehouse.createNamed("d", bad[0], bad[1]), "%s", List.of(bad))
          .hasMessageStartingWith("Cannot create cube d of db.t: ")
          .hasMessageContaining(bad[2]);
    }
    assertThatThrownBy(() -> warehouse.create("a", "sum(x)"))
        .hasMessageContaining("it exists already");
    assertThatThrownBy(() -> warehouse.createNamed("d", "a", "sum(x)", "method => 'quick'"))
        .hasMessageContaining("Give 'layered' or 'simple'");
    assertThat(warehouse.describe("name")).containsExactly("('c')");
  }

  private static QueryAssert run(CubeWarehouse warehouse, String query) {
    return warehouse.both.assertThatQuery(query);
  }
}
