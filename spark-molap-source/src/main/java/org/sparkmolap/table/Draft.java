package org.sparkmolap.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.deletion.Marking;
import org.sparkmolap.table.manifest.ManifestEntry;
import org.sparkmolap.table.manifest.ManifestRef;
import org.sparkmolap.table.manifest.ManifestWriter;

/** The next state of a table, while one attempt to commit puts it together. */
final class Draft {
  private final ManifestWriter manifests;
  private final long version;
  private final String tableId;
  private final Map<String, Long> epochs;
  private TableDefinition definition;
  private DataVersion dataVersion;
  private List<TableState.VersionRange> rolledBack = List.of();
  private List<ManifestRef> references = List.of();
  private TableState.@Nullable Updates updates;
  private final List<String> newVectorFiles = new ArrayList<>();

  /** Starts as the parent, or as a new, empty table of this definition if there is none. */
  Draft(ManifestWriter manifests, @Nullable Snapshot parent, TableDefinition initial) {
    this.manifests = manifests;
    if (parent == null) {
      version = 1;
      tableId = UUID.randomUUID().toString();
      epochs = new HashMap<>();
      definition = initial;
      dataVersion = new DataVersion(UUID.randomUUID().toString(), version);
    } else {
      TableState state = parent.state();
      version = parent.version() + 1;
      tableId = state.tableId();
      epochs = new HashMap<>(state.epochs());
      definition = state.definition();
      dataVersion = state.dataVersion();
      rolledBack = state.rolledBack();
      references = state.manifests();
    }
  }

  TableDefinition definition() {
    return definition;
  }

  void define(TableDefinition changed) {
    if (!Columns.same(definition.schema(), changed.schema())) {
      startLineage();
    }
    definition = changed;
  }

  void append(List<DataFile> files) {
    if (!files.isEmpty()) {
      add(files.stream().map(file -> new ManifestEntry(file, version, version)).toList());
      dataVersion = new DataVersion(dataVersion.lineage(), version);
    }
  }

  /** Removes some files whole, and gives others new deletion vectors. */
  void remove(List<DataFile> whole, Marking marked) {
    List<DataFile> files = Stream.concat(whole.stream(), marked.files().stream()).toList();
    if (!files.isEmpty()) {
      Map<String, DataFile> left = new HashMap<>();
      marked.files().stream()
          .filter(file -> file.rows() > 0)
          .forEach(file -> left.put(file.path(), file));
      references = manifests.replaced(references, files, left);
      newVectorFiles.addAll(marked.written());
      startLineage();
    }
  }

  /** Notes which of the removed and of the appended rows are two forms of the same. */
  void recordUpdates(Marking before, List<DataFile> after) {
    if (!after.isEmpty()) {
      updates = new TableState.Updates(listed(before.files()), listed(after));
      newVectorFiles.addAll(before.written());
    }
  }

  List<String> newVectorFiles() {
    return newVectorFiles;
  }

  void removeAll() {
    references = List.of();
    startLineage();
  }

  /** Puts other files with the same rows in the place of some. */
  void repack(List<DataFile> removed, List<ManifestEntry> added) {
    references = manifests.minus(references, removed);
    add(added);
  }

  void record(Epoch epoch) {
    epochs.put(epoch.writer(), epoch.number());
  }

  /** Takes the rows and the definition of an older snapshot, and with them its data version. */
  void restore(Snapshot target) {
    TableState old = target.state();
    int lastColumnId = Math.max(definition.lastColumnId(), old.definition().lastColumnId());
    definition = old.definition().withSchema(old.definition().schema(), lastColumnId);
    dataVersion = old.dataVersion();
    rolledBack = new ArrayList<>(old.rolledBack());
    rolledBack.add(new TableState.VersionRange(target.version() + 1, version - 1));
    references = old.manifests();
    // A new manifest is what keeps a concurrent expiry off these files.
    manifests.protect(references);
  }

  TableState build(Operation operation) {
    return new TableState(
        tableId,
        operation.label(),
        definition,
        dataVersion,
        rolledBack,
        manifests.balanced(references),
        epochs,
        updates);
  }

  private List<ManifestRef> listed(List<DataFile> files) {
    return manifests.balanced(
        manifests.plus(List.of(), files.stream().map(ManifestEntry::of).toList()));
  }

  private void add(List<ManifestEntry> entries) {
    references = manifests.plus(references, entries);
  }

  private void startLineage() {
    dataVersion = new DataVersion(UUID.randomUUID().toString(), version);
    rolledBack = List.of();
  }
}
