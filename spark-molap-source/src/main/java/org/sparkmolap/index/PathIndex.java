package org.sparkmolap.index;

import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.read.DerivedFiles;
import org.sparkmolap.table.CachedQueries;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.History;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.DerivedKind;
import org.sparkmolap.table.derived.Freshness;
import org.sparkmolap.table.derived.Source;
import org.sparkmolap.table.derived.TableSource;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.log.CommitLog;

/** The place of an index, which need not exist. Two are equal when their folders are. */
public final class PathIndex implements Derivation<IndexState> {
  public static final DerivedKind KIND =
      new DerivedKind() {
        @Override
        public List<PathIndex> in(Warehouse warehouse, Namespace namespace) {
          return PathIndex.in(warehouse, namespace);
        }

        @Override
        public List<PathIndex> from(Table table) {
          return through(table);
        }
      };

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
        new Warehouse(home.get().folder().getParent().toString(), table.storage().conf());
    TableName tableName = table.name().orElseThrow();
    return warehouse.namespaces().stream()
        .flatMap(namespace -> in(warehouse, namespace).stream())
        .filter(index -> index.leadsThrough(tableName))
        .toList();
  }

  /** Deletes the index, even a damaged one. The tables stay as they are. */
  public void drop() {
    if (!log.exists()) {
      throw missing("drop");
    }
    log.drop();
    CachedQueries.refreshReadersOf(root());
  }

  @Override
  public String kind() {
    return "index";
  }

  @Override
  public String name() {
    return name.toString();
  }

  @Override
  public List<FileSet> files(IndexState state) {
    return state.levels().stream().map(level -> level.fileSet(log.location())).toList();
  }

  @Override
  public List<Held> held(IndexState state) {
    return state.levels().stream()
        .map(level -> new Held(level.step().table().toString(), level.source()))
        .toList();
  }

  @Override
  public Optional<Source> source(String table) {
    return log.current().stream()
        .flatMap(state -> state.steps().stream())
        .map(Step::table)
        .filter(step -> step.toString().equals(table))
        .findFirst()
        .flatMap(step -> TableSource.newest(warehouse.table(step)));
  }

  /** Keys and collations can change too, while the rows stay the same. */
  @Override
  public Freshness freshness(IndexState state) {
    return live(state, "use").stream()
        .map(LiveLevel::freshness)
        .reduce(Freshness.FRESH, Freshness::and);
  }

  /** It commits level by level, so that a reorganisation can go on beside it. */
  @Override
  public Work refresh(SparkSession spark) {
    List<LevelChange> changes = new Indexer(spark, this).refresh();
    return new Work(
        changes.stream().map(LevelChange::effect).max(Comparator.naturalOrder()).orElseThrow(),
        changes.stream().mapToLong(LevelChange::rowsRead).sum());
  }

  @Override
  public boolean catchUp(SparkSession spark) {
    return !new Indexer(spark, this).refresh(false).contains(LevelChange.LEFT_STALE);
  }

  String namespace() {
    return name.namespace();
  }

  Warehouse warehouse() {
    return warehouse;
  }

  @Override
  public CommitLog<IndexState> log() {
    return log;
  }

  public Path root() {
    return log.root();
  }

  /** What follows "Cannot" in an error, for a verb such as "refresh". */
  public String action(String verb) {
    return verb + " index " + name;
  }

  IndexState state(String verb) {
    return log.current().orElseThrow(() -> missing(verb));
  }

  /** The levels beside their tables. The tables are read after the state, so none is older. */
  List<LiveLevel> live(IndexState state, String verb) {
    List<Link> links = Links.resolve(warehouse, steps(state), action(verb));
    return IntStream.range(0, links.size())
        .mapToObj(i -> LiveLevel.of(links.get(i), state.levels().get(i), log.location()))
        .toList();
  }

  /** Like {@link #live} for the newest state, but if that is damaged, with every level lost. */
  public List<LiveLevel> liveOrLost(String verb) {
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
  public List<Link> links(String verb) {
    List<Step> steps;
    try {
      steps = steps(state(verb));
    } catch (UnreadableFileException | UncheckedIOException e) {
      steps = spareSteps(verb, e);
    }
    return Links.resolve(warehouse, steps, action(verb));
  }

  @Override
  public List<CommitLog<?>> spareLogs() {
    return List.of(sparePath().log());
  }

  SparePath sparePath() {
    return new SparePath(log.storage(), root());
  }

  /** As the tables now spell their columns, as far as their snapshots still tell. */
  private List<Step> steps(IndexState state) {
    return state.levels().stream()
        .map(
            level -> {
              Table table = warehouse.table(level.step().table());
              return table
                  .latest()
                  .filter(now -> !now.state().descendsFrom(level.source()))
                  .flatMap(
                      now ->
                          table
                              .find(level.source().sequence())
                              .filter(then -> then.dataVersion().equals(level.source()))
                              .or(
                                  () ->
                                      History.backTo(table, level.source(), now)
                                          .map(path -> path.get(0)))
                              .flatMap(then -> level.step().renamed(then.schema(), now.schema())))
                  .orElse(level.step());
            })
        .toList();
  }

  private List<Step> spareSteps(String verb, RuntimeException damage) {
    return sparePath()
        .read()
        .orElseThrow(() -> SourceError.INDEX_LOST.with(action(verb)).illegalState(damage));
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

  private IllegalArgumentException missing(String verb) {
    List<PathIndex> others = in(warehouse, warehouse.namespace(name.namespace()));
    return SourceError.NO_SUCH_INDEX
        .with(action(verb), Names.choices("indexes in " + name.namespace(), others))
        .illegalArgument();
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
