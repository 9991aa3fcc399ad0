package org.sparkmolap.catalog;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.History;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.RowEdit;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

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
    // Rows that are only appended may as well have come just after a DELETE.
    if (operation == Operation.DELETE) {
      return !now.state().descendsFrom(begun.dataVersion())
          && History.backTo(table, begun.dataVersion(), now)
              .map(this::anyButAnAppendConcerns)
              .orElse(true);
    }
    return History.since(table, begun.dataVersion(), now).map(this::concern).orElse(true);
  }

  private boolean anyButAnAppendConcerns(List<Snapshot> path) {
    return IntStream.range(1, path.size())
        .filter(i -> !path.get(i).did(Operation.APPEND))
        .anyMatch(i -> concern(History.of(path.get(i - 1), path.get(i))));
  }

  private boolean concern(RowChanges changes) {
    FileSet rows = changes.added().with(changes.added().list().and(changes.removed().list()));
    return changes.rows() > 0 && concerns.test(rows);
  }
}
