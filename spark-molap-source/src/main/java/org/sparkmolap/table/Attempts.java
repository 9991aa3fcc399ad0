package org.sparkmolap.table;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.sparkmolap.table.Transaction.Kind;
import org.sparkmolap.table.manifest.ManifestWriter;

/** Applies a {@link Transaction}'s change to one snapshot after another, until a commit wins. */
final class Attempts {
  private final Conflicts conflicts;
  private final Kind kind;
  private final TableDefinition definition;
  private final Operation operation;
  private final Optional<Epoch> epoch;
  private final List<DataFile> added;
  private final BiPredicate<Optional<Snapshot>, Draft> change;
  private final ManifestWriter manifests;
  private final Set<String> checked = new HashSet<>();
  private boolean changed;

  Attempts(
      Conflicts conflicts,
      Kind kind,
      TableDefinition definition,
      Operation operation,
      Optional<Epoch> epoch,
      List<DataFile> added,
      BiPredicate<Optional<Snapshot>, Draft> change,
      ManifestWriter manifests) {
    this.conflicts = conflicts;
    this.kind = kind;
    this.definition = definition;
    this.operation = operation;
    this.epoch = epoch;
    this.added = added;
    this.change = change;
    this.manifests = manifests;
  }

  /** The state that follows a snapshot, or that snapshot's own if there is nothing to commit. */
  TableState next(Optional<Snapshot> current) {
    conflicts.checkSameTable(
        current, Optional.of(definition.schema()).filter(schema -> kind == Kind.CREATE_OR_APPEND));
    if (current.isPresent() && epoch.filter(one -> one.isIn(current.get())).isPresent()) {
      changed = false;
      return current.get().state();
    }
    Draft draft = new Draft(manifests, current.orElse(null), definition);
    epoch.ifPresent(draft::record);
    if (kind == Kind.REPLACE) {
      conflicts.checkRowsUnchanged("replace", current);
      draft.removeAll();
      draft.define(definition);
    } else if (kind == Kind.MIRROR) {
      conflicts.checkDefinition(draft.definition());
      draft.define(definition);
    } else if (kind == Kind.EVOLVE) {
      conflicts.checkColumns(draft.definition(), definition);
      draft.define(
          draft
              .definition()
              .withSchema(
                  definition.schema(),
                  Math.max(definition.lastColumnId(), draft.definition().lastColumnId())));
    }
    if (kind != Kind.REPLACE && !added.isEmpty()) {
      adoptDefinition(draft);
    }
    changed =
        change.test(current, draft)
            || kind == Kind.REPLACE
            || kind == Kind.EVOLVE
            || kind == Kind.MIRROR
            || current.isEmpty()
            || epoch.isPresent();
    if (!changed) {
      return current.orElseThrow().state();
    }
    OrphanAnnouncement.checkSpared(
        conflicts.table(),
        Stream.concat(added.stream().map(DataFile::path), draft.newVectorFiles().stream())
            .filter(checked::add)
            .toList());
    TableState next =
        draft.build(
            current.isEmpty()
                ? Operation.CREATE
                : kind == Kind.REPLACE ? Operation.REPLACE : operation);
    if (kind != Kind.MIRROR && operation != Operation.ROLLBACK) {
      current
          .filter(before -> !before.dataVersion().equals(next.dataVersion()))
          .ifPresent(before -> before.definition().checkWritable(conflicts.table()));
    }
    return next;
  }

  /** Whether the last attempt had something to commit. */
  boolean changed() {
    return changed;
  }

  private void adoptDefinition(Draft draft) {
    TableDefinition now = draft.definition();
    if (!Columns.accepts(now.schema(), definition)) {
      throw conflicts.conflict("write to", "another writer changed its columns");
    }
    if (now.dimensions().isEmpty() && Columns.same(now.schema(), definition.schema())) {
      draft.define(now.withDimensions(definition.dimensions(), definition.dimensionsDeclared()));
    }
  }
}
