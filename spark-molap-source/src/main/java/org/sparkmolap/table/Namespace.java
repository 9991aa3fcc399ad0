package org.sparkmolap.table;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.log.OwnedFolder;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.NamedFolders;
import org.sparkmolap.table.storage.Storage;

/** A folder of tables, with their layout and indexes. Two are equal when their folders are. */
public record Namespace(Storage storage, Path folder, String name) {
  /** Exists in every warehouse. */
  public static final String DEFAULT = "default";

  private static final String LAYOUT = "_phi";
  private static final String INDEXES = "_indexes";

  public record State(Map<String, String> properties) {}

  /** The root of the namespace's Φ layout. */
  public Path layoutFolder() {
    return new Path(folder, LAYOUT);
  }

  public Location layoutLocation() {
    return new Location(storage, layoutFolder());
  }

  /** The folders of the namespace's path indexes. */
  public NamedFolders indexes() {
    return new NamedFolders(storage, new Path(folder, INDEXES));
  }

  boolean hasDerivedData() {
    return storage.exists(layoutFolder()) || storage.exists(indexes().parent());
  }

  /** The place of a table, which need not exist. */
  public Table table(String tableName) {
    return new Table(storage, tableFolders().folder(tableName), new TableName(name, tableName));
  }

  /** The tables that exist, by name. */
  public List<Table> tables() {
    return tableFolders().names().stream().map(this::table).filter(Table::exists).toList();
  }

  /** A namespace exists once it was created, or while it holds a table. */
  public boolean exists() {
    return name.equals(DEFAULT)
        || log().exists()
        || tableFolders().names().stream().map(this::table).anyMatch(Table::exists);
  }

  public Map<String, String> properties() {
    return log().current().map(State::properties).orElse(Map.of());
  }

  /** Changes the properties, and creates the namespace if need be. */
  public void update(Consumer<Map<String, String>> change) {
    log()
        .commit(
            base -> {
              State old = base.map(Commit::state).orElse(new State(Map.of()));
              Map<String, String> properties = new HashMap<>(old.properties());
              change.accept(properties);
              return properties.equals(old.properties()) ? old : new State(properties);
            });
  }

  /** Makes a namespace that only its tables have brought about outlive them. */
  public void keep() {
    if (!log().exists()) {
      update(properties -> {});
    }
  }

  /** Drops the layout, the indexes and the properties. Tables and other files stay. */
  public void drop() {
    storage.checkWritable(folder);
    new OwnedFolder(storage, layoutFolder()).deleteAll();
    for (String index : indexes().names()) {
      new OwnedFolder(storage, indexes().folder(index)).deleteAll();
    }
    storage.deleteIfEmpty(indexes().parent());

    log().drop();
    storage.deleteIfEmpty(folder);
  }

  private NamedFolders tableFolders() {
    return new NamedFolders(storage, folder);
  }

  public CommitLog<State> log() {
    return new CommitLog<>(storage, new Path(folder, "_namespace"), State.class);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Namespace that && folder.equals(that.folder);
  }

  @Override
  public int hashCode() {
    return folder.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
