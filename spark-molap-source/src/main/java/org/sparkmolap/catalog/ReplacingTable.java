package org.sparkmolap.catalog;

import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsTruncate;
import org.apache.spark.sql.connector.write.V1Write;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;

/**
 * The staged replacement of a catalog's table. Spark turns {@code saveAsTable} in the mode
 * overwrite into one too, and shows the options only to the write. If they keep some of the old
 * rows, that write goes to the old table, and the replacement is given up.
 */
final class ReplacingTable extends StagedMolapTable {
  private final Snapshot old;
  private boolean givenUp;

  ReplacingTable(String name, Table table, Snapshot old, TableDefinition definition) {
    super(name, table.beginReplace(old, KeptKeys.carryOver(table, old.definition(), definition)));
    this.old = old;
  }

  @Override
  public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    WriteRequest request = WriteRequest.of(table(), info.options());
    if (!request.keepsOldTable(old.definition(), definition().partitionColumns())) {
      return super.newWriteBuilder(info);
    }
    givenUp = true;
    return new SupportsTruncate() {
      @Override
      public WriteBuilder truncate() {
        return this;
      }

      @Override
      public Write build() {
        return (V1Write)
            () ->
                (rows, unusedOverwrite) ->
                    new Save(table(), rows, request, definition().partitionColumns())
                        .run(SaveMode.Overwrite);
      }
    };
  }

  @Override
  public void commitStagedChanges() {
    if (!givenUp) {
      super.commitStagedChanges();
      KeptKeys.warnOfLost(table(), old.definition(), definition());
    }
  }
}
