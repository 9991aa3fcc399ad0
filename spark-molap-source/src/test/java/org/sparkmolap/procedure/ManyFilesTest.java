package org.sparkmolap.procedure;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Table;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteSpec;

/** A table whose manifests have a branch, with upkeep on the driver and on the executors. */
class ManyFilesTest {
  private static final int FILES = 260;
  private static final String NOW = "current_timestamp() + INTERVAL 1 MINUTE";

  private final TestWarehouse both = new TestWarehouse();

  @ParameterizedTest
  @ValueSource(strings = {"50000", "10"})
  void isReadChangedAndKeptUp(String maxDriverFiles) throws IOException {
    both.set("spark.molap.upkeep.maxDriverFiles", maxDriverFiles);
    Table table = create();
    assertThat(table.current().state().manifests()).anyMatch(manifest -> !manifest.isLeaf());
    assertThat(
            both.assertThatQuery("SELECT id, c7 FROM t WHERE id BETWEEN 100 AND 299")
                .matchesStockSpark()
                .plan()
                .toString())
        .contains("Files: 100 of 260");
    both.assertThatQuery("SELECT count(*), min(id), max(id) FROM t")
        .matchesStockSpark()
        .hasNode("LocalTableScan");
    assertThat(both.sql("SELECT id FROM t LIMIT 201")).hasSize(201);

    both.sql("DELETE FROM t WHERE id >= 100");
    both.sql("CALL system.rollback_to_snapshot('t', 2)");
    both.delete("t", "id < 20");
    Path data = both.folder().resolve("db/t/data");
    Path orphan = Files.createFile(data.resolve("a:stranger's.molap"));
    assertThat(both.column("CALL system.remove_orphan_files('t', " + NOW + ")"))
        .containsExactly("file:" + orphan);
    assertThat(both.column("CALL system.expire_snapshots('t', " + NOW + ")")).containsExactly(10L);
    assertThat(data.toFile().list()).hasSize(FILES - 10);
    assertThat(both.folder().resolve("db/t/_manifests").toFile().list())
        .containsExactlyInAnyOrderElementsOf(
            table.manifests().reachable(table.current().state().manifests()).keySet());
    both.assertThatQuery("SELECT id, c1 FROM t").matchesStockSpark();

    assertThat(both.lines("CALL system.verify('t')")).singleElement().asString().contains("'ok'");
    File lost = data.toFile().listFiles()[0];
    assertThat(lost.delete()).isTrue();
    assertThat(both.lines("CALL system.verify('t')"))
        .singleElement()
        .asString()
        .contains("'damaged'", lost.getName());
  }

  /** Long bounds fill manifests soon. Each file has two rows. */
  private Table create() {
    String columns =
        IntStream.range(0, 90).mapToObj(i -> "repeat('x', 47) AS c" + i).collect(joining(", "));
    String rows = "SELECT id, " + columns + " FROM range(" + 2 * FILES + ")";
    both.create("t", rows + " LIMIT 0", "dimensions", "id");
    both.stock().sql(rows).createOrReplaceTempView("t");
    Table table = both.table("t");
    WriteSpec spec =
        WriteSpec.ofTable(table.location(), table.current().definition())
            .bucketedBy("file", FILES)
            .withoutShuffle();
    List<DataFile> files =
        FileSetWriter.write(both.spark().sql(rows).selectExpr("*", "int(id DIV 2) AS file"), spec);
    table.begin(table.current()).append(files);
    return table;
  }
}
