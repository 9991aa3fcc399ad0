package org.sparkmolap.table;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.log.CommitConflictException;

/**
 * Checks what other writers have done to a table since a transaction began. Each check is given the
 * newest snapshot, and throws {@link CommitConflictException}.
 *
 * @param base where the transaction began; null if there was no table
 */
record Conflicts(Table table, @Nullable Snapshot base) {
  static final String SAME_FILES =
      "another writer removed or rewrote some of the same files, or deleted rows of them";

  /**
   * @param joinable the schema with which a table that another writer created first will do
   */
  void checkSameTable(Optional<Snapshot> current, Optional<StructType> joinable) {
    if (base != null) {
      if (!current.map(Snapshot::tableId).equals(Optional.of(base.tableId()))) {
        throw conflict("write to", "it was dropped or renamed");
      }
    } else if (current.isPresent()
        && joinable.filter(schema -> Columns.same(current.get().schema(), schema)).isEmpty()) {
      throw conflict("create", "another writer created it first");
    }
  }

  void checkRowsUnchanged(String verb, Optional<Snapshot> current) {
    Optional<DataVersion> before = Optional.ofNullable(base).map(Snapshot::dataVersion);
    if (!current.map(Snapshot::dataVersion).equals(before)) {
      throw conflict(verb, "another writer changed its rows or columns");
    }
  }

  void checkPresent(String verb, Optional<Snapshot> current, List<DataFile> files) {
    if (!files.isEmpty()
        && !current.orElseThrow().equals(base)
        && !current.orElseThrow().files().containsAll(files)) {
      throw conflict(verb, SAME_FILES);
    }
  }

  /**
   * Fails unless the table has the columns that it had, or just those that a write makes of them.
   */
  void checkColumns(TableDefinition now, TableDefinition evolved) {
    TableDefinition before = requireNonNull(base).definition();
    boolean unchanged =
        now.schema().equals(before.schema()) && now.lastColumnId() == before.lastColumnId();
    if (!unchanged && !now.schema().equals(evolved.schema())) {
      throw conflict("write to", "another writer changed its columns");
    }
  }

  void checkDefinition(TableDefinition now) {
    if (!now.equals(requireNonNull(base).definition())) {
      throw conflict("refresh", "another writer refreshed or altered it");
    }
  }

  CommitConflictException conflict(String verb, String reason) {
    return new CommitConflictException(verb + " " + table, reason);
  }
}
