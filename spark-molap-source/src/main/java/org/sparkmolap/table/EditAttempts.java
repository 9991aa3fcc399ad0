package org.sparkmolap.table;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.deletion.Marking;
import org.sparkmolap.table.deletion.Marks;
import org.sparkmolap.table.storage.Location;

/**
 * Applies a {@link RowEdit} to one snapshot after another. Its marks are joined to the deletion
 * vectors of that very snapshot, so writers that change different rows of one file both succeed.
 */
final class EditAttempts {
  private final Conflicts conflicts;
  private final Location root;
  private final RowEdit edit;
  private final RowEdit.Obstacle obstacle;
  private final Marks marks;

  /** By the files that they were made from, so that a race with an append costs no second one. */
  private final Map<List<DataFile>, Marking> markings = new HashMap<>();

  private final Set<String> written = new HashSet<>();
  private final Set<String> used = new HashSet<>();
  private @Nullable Marking updated;
  private Snapshot cleared;

  EditAttempts(Conflicts conflicts, RowEdit edit, RowEdit.Obstacle obstacle) {
    this.conflicts = conflicts;
    this.root = conflicts.table().location();
    this.edit = edit;
    this.obstacle = obstacle;
    this.marks = edit.marks();
    this.cleared = requireNonNull(conflicts.base());
  }

  /** Edits the draft that follows a snapshot, and tells whether there is anything to commit. */
  boolean apply(Snapshot current, Draft draft) {
    if (marks.isEmpty() && edit.dropped().isEmpty() && edit.added().isEmpty()) {
      // It may as well have run at its start.
      return false;
    }
    conflicts.checkPresent("change", Optional.of(current), edit.dropped());
    List<DataFile> touched = marks.filesAmong(edit.scanned());
    Map<String, DataFile> found = current.files().find(touched);
    if (found.size() < touched.size()) {
      throw conflicts.conflict("change", Conflicts.SAME_FILES);
    }
    List<DataFile> files =
        touched.stream().map(file -> requireNonNull(found.get(file.path()))).toList();
    Marking marking = markings.computeIfAbsent(files, first -> mark(files, marks));
    if (marking.overlaps()) {
      throw conflicts.conflict("change", "another writer changed some of the same rows");
    }
    if (!current.dataVersion().equals(cleared.dataVersion())
        && obstacle.liesBetween(requireNonNull(conflicts.base()), current)) {
      throw conflicts.conflict(
          "change",
          "another writer added rows that this statement concerns, or changed rows that it read");
    }
    cleared = current;
    if (updated == null) {
      updated =
          mark(
              edit.updated().filesAmong(current.files().withFiles(files)).stream()
                  .map(file -> file.masked(null))
                  .toList(),
              edit.updated());
    }
    draft.remove(edit.dropped(), marking);
    draft.append(edit.added());
    draft.recordUpdates(updated, edit.rewritten());
    used.clear();
    used.addAll(updated.written());
    marking.files().stream()
        .filter(file -> file.rows() > 0)
        .forEach(file -> used.addAll(file.storedIn().keySet()));
    return true;
  }

  /** Deletes the marks, and the vectors that no commit can have. */
  void tidy(boolean mayHaveCommitted) {
    marks.discard(root);
    root.storage()
        .discard(
            written.stream()
                .filter(path -> !mayHaveCommitted || !used.contains(path))
                .map(path -> new Path(root.path(), path))
                .toList());
  }

  private Marking mark(List<DataFile> files, Marks rows) {
    Marking marking = Marking.of(root, files, rows);
    written.addAll(marking.written());
    return marking;
  }
}
