package org.sparkmolap.index;

import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.read.DerivedFiles;
import org.sparkmolap.table.CachedQueries;
import org.sparkmolap.table.Commit;
import org.sparkmolap.table.CommitConflictException;
import org.sparkmolap.table.CommitLog;
import org.sparkmolap.table.DerivedData;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.Warehouse;

/** The place of an index, which need not exist. Two are equal when their folders are. */
public final class PathIndex {
  private final Warehouse warehouse;
  private final TableName name;
  private final CommitLog<IndexState> log;

  public PathIndex(Warehouse warehouse, TableName name) {
    Namespace namespace = warehouse.namespace(name.namespace());
    this.warehouse = warehouse;
    this.name = name;
    this.log =
        new CommitLog<>(
            namespace.storage(), namespace.indexes().folder(name.name()), IndexState.class);
  }

  /** The indexes of a namespace, by name. */
  public static List<PathIndex> in(Warehouse warehouse, Namespace namespace) {
    return namespace.indexes().names().stream()
        .map(name -> new PathIndex(warehouse, new TableName(namespace.name(), name)))
        .filter(index -> index.log.exists())
        .toList();
  }

  /** The indexes, of any namespace, whose path leads through a table or cannot be read. */
  public static List<PathIndex> through(Table table) {
    Optional<Namespace> home = table.namespace();
    if (home.isEmpty()) {
      return List.of();
    }
    Warehouse warehouse =
        new Warehouse(
            home.get().folder().getParent().toString(), table.storage().fileSystem().getConf());
    TableName tableName = table.name().orElseThrow();
    return warehouse.namespaces().stream()
        .flatMap(namespace -> in(warehouse, namespace).stream())
        .filter(index -> index.leadsThrough(tableName))
        .toList();
  }

  /** A {@link DerivedData.Finder}. */
  public static List<DerivedData<?>> derivedFrom(Table table) {
    return through(table).stream().<DerivedData<?>>map(PathIndex::asDerivedData).toList();
  }

  /** Deletes the index, even a damaged one. The tables stay as they are. */
  public void drop() {
    if (!log.exists()) {
      throw missing("drop");
    }
    log.drop();
    CachedQueries.refreshReadersOf(root());
  }

  TableName name() {
    return name;
  }

  Warehouse warehouse() {
    return warehouse;
  }

  CommitLog<IndexState> log() {
    return log;
  }

  Path root() {
    return log.root();
  }

  /** What follows "Cannot" in an error, for a verb such as "refresh". */
  String action(String verb) {
    return verb + " index " + name;
  }

  IndexState state(String verb) {
    return log.current().orElseThrow(() -> missing(verb));
  }

  /** The levels beside their tables. The tables are read after the state, so none is older. */
  List<LiveLevel> live(IndexState state, String verb) {
    List<Link> links = Links.resolve(warehouse, state.steps(), action(verb));
    return IntStream.range(0, links.size())
        .mapToObj(i -> LiveLevel.of(links.get(i), state.levels().get(i), root()))
        .toList();
  }

  /** Like {@link #live} for the newest state, but if that is damaged, with every level lost. */
  List<LiveLevel> liveOrLost(String verb) {
    IndexState state;
    try {
      state = state(verb);
    } catch (UnreadableFileException | UncheckedIOException e) {
      List<Step> steps = spareSteps(verb, e);
      DerivedFiles.warn("index " + name, e.getMessage());
      return Links.resolve(warehouse, steps, action(verb)).stream().map(LiveLevel::lost).toList();
    }
    return live(state, verb);
  }

  /** The path's tables as they stand now, even if the log is damaged. */
  List<Link> links(String verb) {
    List<Step> steps;
    try {
      steps = state(verb).steps();
    } catch (UnreadableFileException | UncheckedIOException e) {
      steps = spareSteps(verb, e);
    }
    return Links.resolve(warehouse, steps, action(verb));
  }

  SparePath sparePath() {
    return new SparePath(log.storage(), root());
  }

  private List<Step> spareSteps(String verb, RuntimeException damage) {
    return sparePath()
        .read()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "Cannot %s: its log is damaged, and no other copy of its path is left. Call drop_index, and create it again."
                        .formatted(action(verb)),
                    damage));
  }

  /** The newest state of the index that {@code known} is a state of. */
  IndexState newest(IndexState known, String verb) {
    return successor(known, log.latest(), verb);
  }

  /** Commits a change to the newest state of the index that {@code known} is a state of. */
  IndexState update(IndexState known, String verb, UnaryOperator<IndexState> change) {
    return log.commit(base -> change.apply(successor(known, base, verb))).state();
  }

  private IndexState successor(IndexState known, Optional<Commit<IndexState>> commit, String verb) {
    return commit
        .map(Commit::state)
        .filter(state -> state.id().equals(known.id()))
        .orElseThrow(() -> new CommitConflictException(action(verb), "it was dropped meanwhile"));
  }

  private boolean leadsThrough(TableName table) {
    return log.isUnreadable()
        || log.current().stream()
            .flatMap(state -> state.steps().stream())
            .anyMatch(step -> step.table().equals(table));
  }

  private DerivedData<IndexState> asDerivedData() {
    return new DerivedData<>(
        "index " + name,
        log,
        state -> state.levels().stream().map(level -> level.fileSet(root())).toList(),
        state -> state.levels().stream().map(Level::source).toList());
  }

  private IllegalArgumentException missing(String verb) {
    List<PathIndex> others = in(warehouse, warehouse.namespace(name.namespace()));
    return new IllegalArgumentException(
        "Cannot %s: there is no such index. %s"
            .formatted(action(verb), Names.choices("indexes in " + name.namespace(), others)));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PathIndex that && root().equals(that.root());
  }

  @Override
  public int hashCode() {
    return root().hashCode();
  }

  @Override
  public String toString() {
    return name.toString();
  }
}
