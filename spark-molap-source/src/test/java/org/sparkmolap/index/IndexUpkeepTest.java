package org.sparkmolap.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sparkmolap.index.Indexes.column;
import static org.sparkmolap.index.Indexes.inThread;
import static org.sparkmolap.index.Indexes.keyed;

import java.io.File;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/** Refreshing, reorganising and dropping, alone and against each other. */
final class IndexUpkeepTest {
  private final TestWarehouse warehouse = new TestWarehouse();
  private final PathIndex index = Indexes.named(warehouse, "idx");
  private final Reorganization reorganization =
      new Reorganization(warehouse.spark(), index, Optional.empty());

  @BeforeEach
  void createIndex() {
    keyed(warehouse, "a", "SELECT id, id % 50 * 2 ref FROM range(200)");
    keyed(warehouse, "b", "SELECT id, string(id % 10) v FROM range(90)");
    call("create_path_index('db.idx', array('db.a.ref', 'molap.db.b.v'), partitions => 2)");
  }

  @Test
  void refreshAfterAppendsReadsOnlyTheNewFiles() {
    warehouse.append("b", "SELECT id, '4' FROM range(90, 100)");
    assertThat(listed("status")).containsExactly("current", "appended");
    lookup().hasNoShuffle();

    List<Row> refreshed = call("refresh_index('idx')");
    assertThat(column(refreshed, "action")).containsExactly("unchanged", "extended");
    assertThat(column(refreshed, "rows_read")).containsExactly("0", "10");
    assertThat(column(refreshed, "entries")).containsExactly("200", "100");
    lookup().hasNoShuffle();

    assertThat(column(call("reorganize_index('idx')"), "files")).containsExactly("2", "2");
    lookup();
  }

  @Test
  void anyOtherChangeFallsBackToAJoinUntilTheRefresh() {
    warehouse.create("a", "SELECT int(id) id, id % 30 ref FROM range(100)");
    assertThat(listed("status")).containsExactly("stale", "current");
    lookup().hasNode("Join");
    assertThat(column(call("refresh_index('idx')"), "action"))
        .containsExactly("rebuilt", "unchanged");
    lookup().hasNoNode("Join");
  }

  @Test
  void anotherPrimaryKeyMakesItsLevelStale() {
    warehouse.sql("ALTER TABLE a DROP CONSTRAINT pk");
    warehouse.sql("ALTER TABLE a ADD CONSTRAINT pk PRIMARY KEY (ref)");
    Indexes.assertThatLookup(
        warehouse,
        "'idx', array('4')",
        "SELECT DISTINCT ref FROM a JOIN b ON ref = b.id WHERE v = '4'");
  }

  @Test
  void neitherACacheNorAnOldDataFrameHidesAnAppend() {
    String query = "SELECT * FROM molap_path_lookup('idx', array('4'))";
    Dataset<Row> old = warehouse.spark().sql(query);
    long before = old.count();
    Dataset<Row> cached = warehouse.spark().sql(query).cache();
    assertThat(cached.count()).isEqualTo(before);
    lookup().hasNode("InMemory");
    warehouse.append("a", "SELECT 1000, 4");
    assertThat(lookup().answer()).hasSize((int) before + 1);
    cached.unpersist();
    assertThat(old.count()).isEqualTo(before + 1);
  }

  @Test
  void papersHashFunctionsPlaceKeysAsThePaperSays() {
    // All keys of the first level are even, and those of the second are text.
    List<Row> byMod = call("reorganize_index('idx', hash => 'mod')");
    assertThat(column(byMod, "hash")).containsExactly("mod", "murmur3");
    assertThat(column(byMod, "action")).containsExactly("reorganized", "unchanged");
    assertThat(column(byMod, "balance").get(0)).isEqualTo("2.0");
    lookup();
    assertThat(column(call("reorganize_index('idx', hash => 'half-mod')"), "balance").get(0))
        .isEqualTo("1.0");
    lookup();
  }

  @Test
  void secondCallFinishesAnInterruptedReorganisation() {
    var context = warehouse.spark().sparkContext();
    reorganization.tryToMove(reorganization.announce(Optional.of(5), Optional.empty()), 0);
    String group = "interrupted " + warehouse.folder();
    context.cancelJobGroupAndFutureJobs(group);
    context.setJobGroup(group, "", true);
    try {
      assertThatThrownBy(() -> call("reorganize_index('idx', 5)"))
          .hasMessageContaining("cancelled");
    } finally {
      context.clearJobGroup();
    }
    assertThat(listed("partitions")).containsExactly("5", "2");
    assertThat(listed("pending")).containsExactly("null", "5 partitions by murmur3");
    lookup();

    List<Row> finished = call("reorganize_index('idx')");
    assertThat(column(finished, "action")).containsExactly("unchanged", "reorganized");
    assertThat(column(finished, "partitions")).containsExactly("5", "5");
    lookup();
  }

  @Test
  void twoReorganisationsAtOnceEndInOnePartitioning() {
    CompletableFuture.allOf(
            inThread(() -> call("reorganize_index('idx', 3)")),
            inThread(() -> call("reorganize_index('idx', 6)")))
        .join();
    assertThat(listed("partitions")).isIn(List.of("3", "3"), List.of("6", "6"));
    lookup();
  }

  /**
   * As between two applications, which share no lock: each works from a state that is overtaken.
   */
  @Test
  void whoeverIsOvertakenCommitsNothingAndLeavesNoFile() {
    warehouse.append("a", "SELECT 1000, 4");
    IndexState overtaken = reorganization.announce(Optional.of(3), Optional.empty());
    call("reorganize_index('idx', 6)");
    List<String> files = dataFiles();

    assertThat(reorganization.tryToMove(overtaken, 0)).isEmpty();
    assertThat(new Indexer(warehouse.spark(), index).tryToRefresh(overtaken, 0, true)).isEmpty();
    assertThat(dataFiles()).containsExactlyInAnyOrderElementsOf(files);
    assertThat(listed("partitions")).containsExactly("6", "6");
    lookup();
  }

  @Test
  void reorganisationTakesAlongWhatARefreshAddsMeanwhile() {
    IndexState state = reorganization.announce(Optional.of(3), Optional.empty());
    warehouse.append("a", "SELECT 1000, 4");
    call("refresh_index('idx')");
    assertThat(reorganization.tryToMove(state, 0)).isPresent();
    assertThat(listed("entries")).containsExactly("201", "90");
    assertThat(listed("partitions")).containsExactly("3", "2");
    lookup();
  }

  @Test
  void reorganisationLeavesATaskSlotFree() throws TimeoutException {
    warehouse.append("a", "SELECT id, id FROM range(1000, 1100, 1, 2)");
    call("refresh_index('idx')");
    var context = warehouse.spark().sparkContext();
    List<Integer> tasks = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onStageSubmitted(SparkListenerStageSubmitted stage) {
            tasks.add(stage.stageInfo().numTasks());
          }
        };
    TestSpark.awaitListeners(context);
    context.addSparkListener(listener);
    try {
      call("reorganize_index('idx', 8)");
      TestSpark.awaitListeners(context);
    } finally {
      context.removeSparkListener(listener);
    }
    assertThat(tasks).containsExactly(1, 1);
  }

  @Test
  void upkeepOfATableCoversItsIndexes() {
    call("reorganize_index('idx', 3)");
    warehouse.append("a", "SELECT 1000, 4").append("a", "SELECT 1001, 4");
    call("rewrite_data_files('a', options => map('rewrite-all', 'true'))");
    assertThat(listed("status")).containsExactly("appended", "current");
    call("expire_snapshots('a', older_than => now())");
    int files = listed("files").stream().mapToInt(Integer::parseInt).sum();
    assertThat(dataFiles()).hasSize(files);
    assertThat(column(call("verify('a')"), "object")).contains("index db.idx");
    lookup().hasNoShuffle();
  }

  @Test
  void indexOutlivesItsTablesUntilItIsDropped() {
    IndexState state = index.state("test");
    warehouse.sql("DROP TABLE b");
    assertThat(listed("status")).containsExactly("broken", "broken");
    assertThatThrownBy(this::lookup)
        .hasMessageStartingWith(
            "Cannot look up in index db.idx at step 2 (db.b.v): there is no table");

    call("drop_index('idx')");
    assertThat(listed("status")).isEmpty();
    assertThat(new File(index.root().toUri())).doesNotExist();
    assertThatThrownBy(() -> call("drop_index('idx')")).hasMessageContaining("no such index");
    call("create_path_index('idx', array('a.ref'))");
    assertThatThrownBy(() -> index.update(state, "refresh", known -> state))
        .isInstanceOf(CommitConflictException.class);
  }

  private List<String> dataFiles() {
    return List.of(new File(new File(index.root().toUri()), "data").list());
  }

  private List<Row> call(String procedure) {
    return warehouse.sql("CALL molap.system." + procedure);
  }

  private List<String> listed(String name) {
    return column(call("list_indexes()"), name);
  }

  private QueryAssert lookup() {
    return Indexes.assertThatLookup(
        warehouse,
        "'idx', array('4')",
        "SELECT DISTINCT a.id FROM a JOIN b ON ref = b.id WHERE v = '4'");
  }
}
