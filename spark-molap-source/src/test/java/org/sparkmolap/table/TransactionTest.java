package org.sparkmolap.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sparkmolap.table.TestTables.DEFINITION;
import static org.sparkmolap.table.TestTables.begin;
import static org.sparkmolap.table.TestTables.fill;
import static org.sparkmolap.table.TestTables.words;
import static org.sparkmolap.table.TestTables.write;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.log.CommitStateUnknownException;
import org.sparkmolap.table.manifest.ManifestEntry;
import org.sparkmolap.table.manifest.ManifestWriter;
import org.sparkmolap.table.storage.FaultyFileSystem;
import org.sparkmolap.table.upkeep.Expiry;
import org.sparkmolap.testing.TestSpark;

class TransactionTest {
  private final Table table = TestTables.of("a", "b");

  @ParameterizedTest
  @ValueSource(strings = {"file://%s/t", "faulty://%s/" + FaultyFileSystem.OBJECT_STORE})
  void racingAppendsAllLandEvenWhileSnapshotsExpire(String location) throws InterruptedException {
    Table raced = TestTables.at(location.formatted(TestSpark.newFolder()));
    List<String> all = IntStream.range(100, 180).mapToObj(Integer::toString).toList();
    // A commit cannot be confirmed if it expires before its writer looks again.
    Set<String> unconfirmed = ConcurrentHashMap.newKeySet();
    Consumer<String> append =
        word -> {
          try {
            fill(raced, word);
          } catch (CommitStateUnknownException e) {
            unconfirmed.add(word);
          }
        };
    List<Thread> writers =
        IntStream.range(0, 4)
            .mapToObj(i -> all.subList(20 * i, 20 * i + 20))
            .map(share -> new Thread(() -> share.forEach(append)))
            .toList();
    writers.forEach(Thread::start);
    while (writers.stream().anyMatch(Thread::isAlive)) {
      Expiry.expire(raced, TestTables.ONLY_NEWEST);
      Thread.sleep(5);
    }
    assertThat(unconfirmed).hasSizeLessThan(all.size() / 2);
    words(raced).forEach(unconfirmed::remove);
    unconfirmed.forEach(append);
    assertThat(words(raced)).isEqualTo(all);
    assertThat(raced.current().version()).isEqualTo(all.size());
  }

  @Test
  void anOverwriteConflictsWithAnAppendAndTakesItsFilesBack() {
    Transaction overwrite = begin(table);
    fill(table, "c");
    assertConflict("changed its rows", overwrite::overwrite);
    assertThat(words(table)).containsExactly("a", "b", "c");
    assertThat(TestTables.everyOrphan().remove(table)).isEmpty();
  }

  @Test
  void anAppendSurvivesANewColumnButNotTheLossOfOne() {
    Transaction first = begin(table);
    Transaction second = begin(table);
    alterSchema(FieldIds.assignMissing(DEFINITION.schema().add("b", "int"), 1));
    first.append(write(table, "c"));
    alterSchema(FieldIds.assignMissing(new StructType().add("a", "int"), 2));
    assertConflict("changed its columns", second::append);
    assertThat(words(table)).containsExactly("a", "b", "c");
  }

  @Test
  void aRewriteDoesNotLoseAColumnThatARollbackBringsBack() {
    alterSchema(FieldIds.assignMissing(DEFINITION.schema().add("b", "int"), 1));
    Snapshot withColumn = fill(table, "c").current();
    begin(table).alter(definition -> definition.withSchema(DEFINITION.schema(), 2));
    Transaction repack = begin(table);
    begin(table).rollBackTo(withColumn);
    List<DataFile> old = withColumn.files().files();
    assertConflict(
        "changed its columns",
        added -> repack.repack(List.of(new Transaction.Repacked(old, added))));
  }

  @Test
  void aWriteDoesNotLandInAnotherTableOfTheSameName() {
    Transaction late = begin(table);
    DataVersion old = table.current().dataVersion();
    table.drop();
    fill(table, "x", "y");
    assertConflict("dropped", late::append);
    assertThat(words(table)).containsExactly("x", "y");
    assertThat(table.current().dataVersion()).isNotEqualTo(old);
  }

  @Test
  void onlyOneOfTwoCreationsWins() {
    table.drop();
    Transaction late = table.beginCreate(DEFINITION);
    fill(table, "x");
    assertConflict("created it first", late::append);
  }

  @Test
  void rewritesConflictOverTheSameFileOrOverNewRows() {
    List<DataFile> first = table.current().files().files().subList(0, 1);
    Transaction early = begin(table);
    Transaction late = begin(table);
    Transaction picky = begin(table);
    fill(table, "c");
    TestTables.replace(early, first, List.of(), RowEdit.Obstacle.NONE);
    assertConflict(
        "same files", added -> TestTables.replace(late, first, added, RowEdit.Obstacle.NONE));
    assertConflict(
        "added rows", added -> TestTables.replace(picky, List.of(), added, (begun, now) -> true));
    assertThat(words(table)).containsExactly("b", "c");
  }

  @Test
  void anEpochIsCommittedOnce() {
    begin(table).asEpoch(new Epoch("query", 0)).append(write(table, "c"));
    begin(table).asEpoch(new Epoch("query", 0)).append(write(table, "again"));
    begin(table).asEpoch(new Epoch("other", 0)).append(write(table, "d"));
    assertThat(words(table)).containsExactly("a", "b", "c", "d");
    assertThat(TestTables.everyOrphan().remove(table)).isEmpty();
  }

  @Test
  void appendedRowsAreKnownUntilRowsAreRemoved() {
    DataVersion start = table.current().dataVersion();
    fill(table, "c", "d");
    Expiry.expire(table, TestTables.ONLY_NEWEST);
    assertThat(appendedSince(start)).contains(List.of("c", "d"));
    assertThat(appendedSince(table.current().dataVersion())).contains(List.of());
    TestTables.replace(
        begin(table),
        table.current().files().files().subList(3, 4),
        List.of(),
        RowEdit.Obstacle.NONE);
    assertThat(appendedSince(start)).isEmpty();
  }

  @Test
  void repackingKeepsTheDataVersionAndNeverMisreportsAppendedRows() {
    DataVersion first = table.snapshot(1).dataVersion();
    DataVersion second = table.current().dataVersion();
    List<DataFile> old = table.current().files().files();
    Transaction repack = begin(table);
    DataVersion third = fill(table, "c").current().dataVersion();
    repack.repack(List.of(new Transaction.Repacked(old, write(table, "ab"))));
    assertThat(table.current().dataVersion()).isEqualTo(third);
    assertThat(appendedSince(second)).contains(List.of("c"));
    assertThat(appendedSince(first)).isEmpty();
  }

  @Test
  void aRollbackRestoresTheDataVersionAndDisownsTheUndoneOnes() {
    Snapshot first = table.snapshot(1);
    Snapshot undone = table.current();
    assertThat(begin(table).rollBackTo(first).dataVersion()).isEqualTo(first.dataVersion());
    Snapshot branch = fill(table, "c").current();
    assertThat(appendedSince(first.dataVersion())).contains(List.of("c"));
    assertThat(appendedSince(undone.dataVersion())).isEmpty();
    begin(table).rollBackTo(undone);
    fill(table, "d");
    assertThat(appendedSince(undone.dataVersion())).contains(List.of("d"));
    assertThat(appendedSince(branch.dataVersion())).isEmpty();
  }

  @Test
  void aRollbackToASnapshotThatExpiresMeanwhileFails() {
    Snapshot target = table.current();
    target.files();
    begin(table).overwrite(write(table, "c"));
    Transaction rollback = begin(table);
    Expiry.expire(table, TestTables.ONLY_NEWEST);
    assertThatThrownBy(() -> rollback.rollBackTo(target)).hasMessageContaining("just expired");
    assertThat(words(table)).containsExactly("c");
  }

  @Test
  void aWriterWhoseFilesAreTakenForOrphansFails() {
    assertConflict(
        "orphan",
        added -> {
          assertThat(TestTables.everyOrphan().remove(table)).hasSize(1);
          begin(table).append(added);
        });
    assertConflict(
        "orphan",
        added -> {
          OrphanAnnouncement.announce(table, List.of(added.get(0).location(table.folder())));
          begin(table).append(added);
        });
    assertThat(words(table)).containsExactly("a", "b");
  }

  @Test
  void theFilesOfACommitInProgressAreNoOrphans() {
    new ManifestWriter(table.manifests())
        .plus(List.of(), List.of(new ManifestEntry(write(table, "c").get(0), 3, 3)));
    assertThat(TestTables.everyOrphan().remove(table)).isEmpty();
  }

  @Test
  void manifestsStayFewHoweverManyCommitsThereAre() {
    for (int i = 0; i < 300; i++) {
      assertThat(fill(table, "w").current().state().manifests()).hasSizeLessThan(20);
    }
    assertThat(words(table)).hasSize(302);
  }

  private Optional<List<String>> appendedSince(DataVersion version) {
    return table.appendedSince(version, table.current()).map(files -> words(table, files));
  }

  private void alterSchema(StructType schema) {
    begin(table).alter(definition -> definition.withSchema(schema, FieldIds.maxId(schema)));
  }

  private void assertConflict(String reason, Consumer<List<DataFile>> commit) {
    assertThatThrownBy(() -> commit.accept(write(table, "lost")))
        .isInstanceOf(CommitConflictException.class)
        .hasMessageContaining(reason);
  }
}
