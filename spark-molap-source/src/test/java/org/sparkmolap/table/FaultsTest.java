package org.sparkmolap.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.sparkmolap.table.TestTables.begin;
import static org.sparkmolap.table.TestTables.words;
import static org.sparkmolap.table.TestTables.write;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.storage.Faults;
import org.sparkmolap.table.storage.Faults.Fault;
import org.sparkmolap.table.storage.FaultyDisk;
import org.sparkmolap.table.storage.FaultyFileSystem;
import org.sparkmolap.table.storage.HadoopStorage;
import org.sparkmolap.table.upkeep.Audit;
import org.sparkmolap.table.upkeep.Expiry;
import org.sparkmolap.testing.TestSpark;

/** Each step of each operation fails in turn. The table is then the old one or the new one. */
class FaultsTest {
  private final Path folder = TestSpark.newFolder();

  /** An operation, on a table of some words, and the words that it leaves. */
  private record Operation(String name, String before, String after, Consumer<Table> action) {}

  private static final List<Operation> OPERATIONS =
      List.of(
          new Operation("create", "", "a", table -> TestTables.fill(table, "a")),
          new Operation("append", "a", "ab", table -> TestTables.fill(table, "b")),
          new Operation("merge", "abcdefg", "abcdefgh", table -> TestTables.fill(table, "h")),
          new Operation("overwrite", "ab", "c", t -> begin(t).overwrite(write(t, "c"))),
          new Operation(
              "epoch", "a", "ab", t -> begin(t).asEpoch(new Epoch("q", 0)).append(write(t, "b"))),
          new Operation(
              "delete",
              "ab",
              "bc",
              t -> TestTables.replace(begin(t), first(t), write(t, "c"), RowEdit.Obstacle.NONE)),
          new Operation(
              "repack",
              "ab",
              "ab",
              t -> begin(t).repack(List.of(new Transaction.Repacked(first(t), write(t, "a"))))),
          new Operation(
              "alter", "a", "a", t -> begin(t).alter(d -> d.withProperties(Map.of("k", "v")))),
          new Operation("rollback", "ab", "a", t -> begin(t).rollBackTo(t.snapshot(1))),
          new Operation(
              "expire",
              "ab",
              "c",
              table -> {
                begin(table).overwrite(write(table, "c"));
                Expiry.expire(table, TestTables.ONLY_NEWEST);
              }),
          new Operation(
              "orphans",
              "a",
              "a",
              table -> {
                write(table, "orphan");
                TestTables.everyOrphan().remove(table);
              }),
          new Operation("drop", "abc", "", Table::drop));

  @AfterEach
  void forgetTheSingleWriter() {
    SQLConf.get().unsetConf(HadoopStorage.SINGLE_WRITER);
  }

  @Test
  void aFileSystemWithoutPutIfAbsentNeedsTheUsersWord() {
    Table table = TestTables.at("faulty://" + folder + "/t");
    assertThatThrownBy(() -> TestTables.fill(table, "a"))
        .hasMessageContainingAll("faulty", "spark.molap.singleWriter=true");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aRenameThatDeniesItsSuccessCommitsOnce() {
    SQLConf.get().setConfString(HadoopStorage.SINGLE_WRITER, "true");
    Table table = TestTables.at("faulty://" + folder + "/" + FaultyFileSystem.DENIES_RENAMES);
    assertThat(words(TestTables.fill(table, "a", "b"))).containsExactly("a", "b");
    assertThat(table.current().version()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"linking", "renaming", FaultyFileSystem.OBJECT_STORE})
  void everyOperationIsAtomic(String kind) {
    SQLConf.get().setConfString(HadoopStorage.SINGLE_WRITER, "" + kind.equals("renaming"));
    for (Operation operation : OPERATIONS) {
      for (Fault fault : Fault.values()) {
        boolean reached = true;
        for (int step = 0; reached; step++) {
          String name = String.join("-", kind, operation.name(), fault.name(), "" + step);
          Table table =
              kind.equals("linking")
                  ? FaultyDisk.tableAt(folder.resolve(name))
                  : TestTables.at("faulty://" + folder + "/" + name);
          TestTables.fill(table, letters(operation.before()).toArray(String[]::new));
          reached =
              assertOldOrNew(
                  name,
                  step,
                  fault,
                  () -> operation.action().accept(table),
                  () -> words(table),
                  List.of(letters(operation.before()), letters(operation.after())));
          List<String> next = new ArrayList<>(words(table));
          next.add("z");
          assertThat(words(TestTables.fill(table, "z"))).as(name).isEqualTo(next);
          assertThat(Audit.of(table).problems()).as(name).isEmpty();
        }
      }
    }
  }

  /** Here the faults also reach the tasks that write data files. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "CREATE OR REPLACE TABLE %s CLUSTER BY (w) AS SELECT 'c' AS w; c",
        "INSERT INTO %s VALUES ('c'); abc",
        "DELETE FROM %s WHERE w = 'a'; b"
      })
  void everyStatementIsAtomic(String statement, String after) {
    SparkSession spark = TestWarehouse.session("faulty://" + folder + "/object-store");
    spark.conf().set(FaultyFileSystem.SETTING, FaultyFileSystem.class.getName());
    spark.sql("CREATE TABLE molap.db.t CLUSTER BY (w) AS SELECT explode(array('a', 'b')) AS w");
    Supplier<List<String>> rows =
        () ->
            spark.table("molap.db.t").as(Encoders.STRING()).collectAsList().stream()
                .sorted()
                .toList();
    boolean reached = true;
    for (int step = 0; reached; step++) {
      reached =
          assertOldOrNew(
              statement + " at step " + step,
              step,
              Fault.BEFORE,
              () -> spark.sql(statement.formatted("molap.db.t")),
              rows,
              List.of(letters("ab"), letters(after)));
      spark.sql("CALL molap.system.rollback_to_snapshot('db.t', 1)");
    }
    assertThat(spark.sql("CALL molap.system.verify('db.t')").first().getString(1)).isEqualTo("ok");
  }

  /** An action that reports success must have led to the second of the two states. */
  private static boolean assertOldOrNew(
      String name,
      int step,
      Fault fault,
      Runnable action,
      Supplier<List<String>> rows,
      List<List<String>> states) {
    AtomicReference<Throwable> failure = new AtomicReference<>();
    boolean reached = Faults.reaches(step, fault, () -> failure.set(catchThrowable(action::run)));
    if (failure.get() == null) {
      assertThat(rows.get()).as(name).isEqualTo(states.get(1));
    } else {
      assertThat(failure.get()).as(name).hasStackTraceContaining("injected fault");
      assertThat(states).as(name).contains(rows.get());
    }
    assertThat(reached || step > 0).as(name + " writes something").isTrue();
    return reached;
  }

  private static List<DataFile> first(Table table) {
    return table.current().files().files().subList(0, 1);
  }

  private static List<String> letters(String text) {
    return text.chars().mapToObj(Character::toString).toList();
  }
}
