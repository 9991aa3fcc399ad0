package org.sparkmolap.catalog;

import java.util.List;
import java.util.function.Predicate;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.History;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.RowEdit;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableState;

/**
 * Decides whether a statement would have done the same had it run after the commits that overtook
 * it. Rows that both changed are found by their positions; this looks at the others.
 *
 * @param concerns whether the statement would have acted on, or depended on, any of some rows
 */
record ConcurrentChanges(Table table, Operation operation, Predicate<FileSet> concerns)
    implements RowEdit.Obstacle {
  @Override
  public boolean liesBetween(Snapshot begun, Snapshot now) {
    if (operation != Operation.DELETE) {
      return concern(begun, now);
    }
    // Rows that were only appended may as well have come just after a DELETE, unless a later commit
    // may have read them.
    return !now.state().descendsFrom(begun.dataVersion())
        && History.backTo(table, begun.dataVersion(), now)
            .map(path -> concern(begun, beforeLastAppends(path)))
            .orElse(true);
  }

  private static Snapshot beforeLastAppends(List<Snapshot> path) {
    TableState newest = path.get(path.size() - 1).state();
    return path.stream()
        .filter(snapshot -> newest.descendsFrom(snapshot.dataVersion()))
        .findFirst()
        .orElseThrow();
  }

  private boolean concern(Snapshot begun, Snapshot end) {
    return History.since(table, begun.dataVersion(), end).map(this::concern).orElse(true);
  }

  private boolean concern(RowChanges changes) {
    FileSet rows = changes.added().with(changes.added().list().and(changes.removed().list()));
    return changes.rows() > 0 && concerns.test(rows);
  }
}
