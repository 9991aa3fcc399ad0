package org.sparkmolap.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.deletion.Marks;
import org.sparkmolap.table.storage.FaultyFileSystem;
import org.sparkmolap.table.storage.Storage;
import org.sparkmolap.table.upkeep.Orphans;
import org.sparkmolap.table.upkeep.Retention;
import org.sparkmolap.testing.TestSpark;

/** Tables for tests of metadata alone. Each data file holds one word, which stands for its rows. */
public final class TestTables {
  static final TableDefinition DEFINITION =
      TableDefinition.of(FieldIds.assign(new StructType().add("a", "int")));
  static final Retention ONLY_NEWEST = new Retention(Optional.of(Instant.MAX), 1);

  private static final Configuration CONF = new Configuration();

  static {
    CONF.set(FaultyFileSystem.SETTING, FaultyFileSystem.class.getName());
  }

  private TestTables() {}

  public static Table at(String location) {
    return Table.at(location, CONF);
  }

  /** A local table with one commit for each word. */
  static Table of(String... words) {
    return fill(at(TestSpark.newFolder().resolve("t").toString()), words);
  }

  static Table fill(Table table, String... words) {
    for (String word : words) {
      table
          .latest()
          .map(table::begin)
          .orElseGet(() -> table.beginCreateOrAppend(DEFINITION))
          .append(write(table, word));
    }
    return table;
  }

  static Transaction begin(Table table) {
    return table.begin(table.current());
  }

  static List<DataFile> write(Table table, String word) {
    String path = DataFile.FOLDER + "/" + UUID.randomUUID() + DataFile.SUFFIX;
    DataFile file = new DataFile(path, 1, word.length(), 1, DataFile.NO_BUCKET, 0, Map.of());
    return Storage.attempt(
        "write",
        table.folder(),
        () -> {
          table.storage().write(file.location(table.folder()), word.getBytes(UTF_8));
          return List.of(file);
        });
  }

  /** The current rows, sorted; none if the table does not exist. */
  static List<String> words(Table table) {
    return table.latest().map(snapshot -> words(table, snapshot.files())).orElse(List.of());
  }

  static List<String> words(Table table, FileSet files) {
    return files.files().stream()
        .map(file -> file.location(files.root()))
        .map(
            path ->
                new String(Storage.attempt("read", path, () -> table.storage().read(path)), UTF_8))
        .sorted()
        .toList();
  }

  static Orphans everyOrphan() {
    return new Orphans(Instant.now().plusSeconds(60), false);
  }

  /** Removes whole files, and adds others. */
  static Snapshot replace(
      Transaction transaction,
      List<DataFile> dropped,
      List<DataFile> added,
      RowEdit.Obstacle obstacle) {
    return transaction.edit(
        RowEdit.of(Operation.DELETE, dropped, transaction.files(), Marks.NONE, added), obstacle);
  }
}
