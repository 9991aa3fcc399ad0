package org.sparkmolap.procedure;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.read.MolapScan;
import org.sparkmolap.table.DataVersion;

class UpkeepTest {
  private static final String NOW = "older_than => current_timestamp() + INTERVAL 1 MINUTE";

  private final TestWarehouse warehouse = new TestWarehouse();
  private final Path folder = warehouse.folder().resolve("db/t");

  @BeforeEach
  void createThreeCommits() {
    warehouse.create("t", "SELECT 1 AS a", "dimensions", "a");
    warehouse.append("t", "SELECT 2").append("t", "SELECT 3");
  }

  @Test
  void compactionMergesSmallFilesOnceAndKeepsTheDataVersion() {
    DataVersion before = warehouse.table("t").current().dataVersion();
    assertThat(call("rewrite_data_files('db.t')")).startsWith("[[3,1,");
    assertThat(call("rewrite_data_files('db.t')")).isEqualTo("[[0,0,0]]");
    assertThat(call("rewrite_data_files('t', map('rewrite-all', 'true'))")).startsWith("[[1,1,");
    assertThat(warehouse.table("t").current().dataVersion()).isEqualTo(before);
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void expiryDeletesWhatOnlyOldSnapshotsUse() {
    call("rewrite_data_files('db.t')");
    assertThat(call("expire_snapshots('db.t')")).isEqualTo("[[0,0,0]]");
    assertThat(call("expire_snapshots('db.t', " + NOW + ", retain_last => 2)"))
        .isEqualTo("[[0,0,2]]");
    assertThat(warehouse.sql("SELECT * FROM t VERSION AS OF 3")).hasSize(3);
    assertThat(call("expire_snapshots(table => 'molap.db.t', " + NOW + ")")).isEqualTo("[[3,3,1]]");
    assertThat(folder.resolve("data").toFile().list()).hasSize(1);
    warehouse.assertFails("SELECT * FROM t VERSION AS OF 3", "4 to 4");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void aPlannedQueryDoesNotNeedManifestsThatExpireBeforeItRuns() {
    Dataset<Row> query = warehouse.spark().sql("SELECT a FROM t");
    MolapScan scan =
        (MolapScan)
            ((DataSourceV2ScanRelation)
                    query.queryExecution().optimizedPlan().collectLeaves().head())
                .scan();
    for (int i = 0; i < 6; i++) {
      warehouse.append("t", "SELECT 4");
    }
    assertThat(call("expire_snapshots('db.t', " + NOW + ")")).startsWith("[[0,7,");
    assertThat(scan).extracting("matchingFiles.list.manifests").isEqualTo(List.of());
    assertThat(query.collectAsList()).hasSize(3);
  }

  @Test
  void onlyOldUnusedFilesInOurFoldersAreOrphans() throws IOException {
    Path young = Files.createFile(folder.resolve("data/young.molap"));
    Path old = Files.createFile(folder.resolve("data/old.molap"));
    Path notes = Files.createFile(folder.resolve("notes.txt"));
    Files.setLastModifiedTime(old, FileTime.fromMillis(0));
    Files.setLastModifiedTime(notes, FileTime.fromMillis(0));
    assertThat(call("remove_orphan_files('db.t', dry_run => true)"))
        .isEqualTo("[[file:" + old + "]]");
    assertThat(call("remove_orphan_files('db.t')")).isEqualTo("[[file:" + old + "]]");
    assertThat(call("remove_orphan_files('db.t', " + NOW + ")"))
        .isEqualTo("[[file:" + young + "]]");
    assertThat(List.of(young, old, notes)).filteredOn(Files::exists).containsExactly(notes);
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void aRollbackRestoresRowsAndColumnsAndShowsInTheHistory() {
    warehouse.sql("ALTER TABLE t RENAME COLUMN a TO b");
    assertThat(call("rollback_to_snapshot('db.t', 2)")).isEqualTo("[[4,5]]");
    assertThat(warehouse.column("SELECT a FROM t")).containsExactlyInAnyOrder(1, 2);
    assertThat(warehouse.column("SELECT snapshot_id FROM t.history WHERE is_current_ancestor"))
        .containsExactly(1L, 2L, 5L);
  }

  @Test
  void verifyNamesEachDamagedOrMissingFile() throws IOException {
    assertThat(call("verify('db.t')")).isEqualTo("[[table db.t,ok,10,null,null]]");
    List<Object> files = warehouse.column("SELECT file_path FROM t.files");
    Path changed = Path.of(files.get(0).toString().substring("file:".length()));
    byte[] bytes = Files.readAllBytes(changed);
    bytes[bytes.length / 2]++;
    Files.write(changed, bytes);
    Files.delete(Path.of(files.get(1).toString().substring("file:".length())));
    List<Row> report = warehouse.sql("CALL system.verify('db.t')");
    assertThat(report.stream().map(row -> row.<Object>getAs("file")))
        .isEqualTo(files.subList(0, 2));
  }

  @Test
  void aTableWithADamagedSnapshotCanBeVerifiedAndDropped() throws IOException {
    Files.writeString(folder.resolve("_log/000000000004.snapshot"), "damaged");
    warehouse.assertFails("SELECT * FROM t", "000000000004.snapshot");
    assertThat(call("verify('db.t')")).contains("damaged", "000000000004.snapshot");
    warehouse.sql("DROP TABLE t");
    assertThat(folder).doesNotExist();
  }

  @Test
  void damageElsewhereHoldsUpNoTable() throws IOException {
    warehouse.sql("ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (a)");
    List<String> damaged = List.of("_phi", "_indexes/i", "t/_cubes/c", "_namespace", "other");
    for (String root : damaged) {
      Path log = Files.createDirectories(folder.resolveSibling(root).resolve("_log"));
      Files.writeString(log.resolve("000000000002.snapshot"), "damaged");
    }
    assertThat(call("rewrite_data_files('db.t')")).startsWith("[[3,1,");
    assertThat(call("expire_snapshots('db.t', " + NOW + ")")).startsWith("[[3,");
    assertThat(call("remove_orphan_files('db.t', " + NOW + ")")).isEqualTo("[]");
    assertThat(call("verify('db.t')"))
        .contains("_phi/_log/", "_indexes/i/_log/", "_cubes/c/_log/", "_namespace/_log/");
    warehouse.sql("ALTER TABLE t RENAME TO u");
    warehouse.sql("DROP TABLE u");
    assertThat(warehouse.sql("SHOW TABLES LIKE 'u'")).isEmpty();
  }

  @Test
  void badArgumentsNameTheChoices() {
    warehouse.assertFails("CALL system.verify('db.u')", "db.u", "are: db.t");
    warehouse.assertFails("CALL system.verify('dc.t')", "namespace dc", "db, default");
    warehouse.assertFails("CALL system.verify('../t')", "'../t' is not a name");
    warehouse.assertFails("CALL system.verify(NULL)", "table is NULL");
    warehouse.assertFails("CALL system.verfy('db.t')", "verfy", "system.verify");
    warehouse.assertFails("CALL system.expire_snapshots('t', retain_last => 0)", "at least 1");
    warehouse.assertFails("CALL system.rollback_to_snapshot('t', 7)", "1 to 3");
    warehouse.assertFails("CALL system.rewrite_data_files('t', map('a', 'b'))", "rewrite-all");
  }

  private String call(String procedure) {
    return warehouse.sql("CALL molap.system." + procedure).toString();
  }
}
