package org.sparkmolap.table;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.log.OwnedFolder;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.NamedFolders;
import org.sparkmolap.table.storage.Storage;

/** A folder of namespaces. It turns names into folders, and no name leads outside it. */
public final class Warehouse {
  private final NamedFolders folders;

  public Warehouse(String location, Configuration conf) {
    Path path = new Path(location);
    Storage storage = Storage.of(path, conf);
    this.folders = new NamedFolders(storage, storage.fileSystem().makeQualified(path));
  }

  public Location location() {
    return new Location(folders.storage(), folders.parent());
  }

  public boolean isRemote() {
    return folders.storage().client().isRemote();
  }

  /** The place of a namespace, which need not exist. */
  public Namespace namespace(String name) {
    return new Namespace(folders.storage(), folders.folder(name), name.toLowerCase(Locale.ROOT));
  }

  /** The place of a table, which need not exist. */
  public Table table(TableName name) {
    return namespace(name.namespace()).table(name.name());
  }

  /** A table that was opened by its path, under its name if it lies beside a layout or indexes. */
  public static Table named(Table table) {
    Path parent = table.folder().getParent();
    if (table.name().isPresent() || parent == null || parent.isRoot()) {
      return table;
    }
    Optional<Table> named =
        NamedFolders.nameOf(parent)
            .flatMap(
                namespace ->
                    NamedFolders.nameOf(table.folder())
                        .map(
                            name -> new Namespace(table.storage(), parent, namespace).table(name)));
    return named.filter(found -> found.namespace().orElseThrow().hasDerivedData()).orElse(table);
  }

  /** The namespaces that exist, by name. */
  public List<Namespace> namespaces() {
    return Stream.concat(Stream.of(Namespace.DEFAULT), folders.names().stream())
        .distinct()
        .sorted()
        .map(this::namespace)
        .filter(Namespace::exists)
        .toList();
  }

  /** Moves a table's folder. Returns false if the new name is taken. */
  public boolean rename(Table from, Table to) {
    Storage storage = folders.storage();
    storage.checkWritable(from.folder());
    if (!storage.movesAtomically(from.folder())) {
      throw SourceError.RENAME_NOT_ATOMIC.with(from).unsupported();
    }
    if (to.exists()) {
      return false;
    }
    new OwnedFolder(storage, to.folder()).tidy();
    if (!storage.move(from.folder(), to.folder())) {
      throw SourceError.RENAME_TARGET_NOT_EMPTY.with(from, to, to.folder()).illegalArgument();
    }
    EarlyAnswers.outdate();
    return true;
  }
}
