package org.sparkmolap.catalog;

import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Transaction;

/**
 * A table that was opened by its path. Spark never loads it again, so it keeps its snapshot, except
 * that a view of it sees what is written through that view.
 */
final class PathTable extends MolapTable {
  private volatile Snapshot seen;

  PathTable(Table table, Snapshot snapshot) {
    super(table.toString(), table, snapshot, false);
    this.seen = snapshot;
  }

  @Override
  public Snapshot snapshot() {
    return seen;
  }

  @Override
  Transaction begin() {
    Snapshot known = seen;
    Snapshot current = table().current();
    return table()
        .begin(current.schema().equals(known.schema()) ? current : known)
        .onCommit(
            committed -> {
              if (committed.schema().equals(known.schema())) {
                seen = committed;
              }
            });
  }
}
