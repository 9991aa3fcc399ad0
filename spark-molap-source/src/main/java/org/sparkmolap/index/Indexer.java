package org.sparkmolap.index;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.CatalogNames;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.manifest.FileList;

/** Builds the levels of an index from its tables, and brings them up to date. */
public final class Indexer {
  private static final String REFRESH = "refresh";

  private final SparkSession spark;
  private final PathIndex index;

  public Indexer(SparkSession spark, PathIndex index) {
    this.spark = spark;
    this.index = index;
  }

  /** Builds all levels, and commits them at once. */
  public List<LevelChange> create(
      CatalogNames names, List<String> path, Optional<Integer> partitions) {
    String action = index.action("create");
    names.namespace(List.of(index.namespace()), action);
    partitions.ifPresent(count -> Partitioning.checkPartitions(count, action));
    if (index.log().exists()) {
      throw taken(action);
    }
    List<Link> links = Links.resolve(index.warehouse(), Links.parse(names, path, action), action);
    index.sparePath().discard();
    List<Level> levels = new ArrayList<>();
    List<LevelChange> changes = new ArrayList<>();
    try (NewFiles files = new NewFiles(spark, index)) {
      for (Link link : links) {
        FileSet rows = link.snapshot().files();
        Partitioning partitioning =
            new Partitioning(
                Hash.MURMUR3, partitions.orElse(Partitioning.defaultPartitions(rows.rows())));
        levels.add(
            Level.of(
                link,
                partitioning,
                files.listed(FileList.EMPTY, write(files, link, rows, partitioning))));
        changes.add(LevelChange.of("built", rows));
      }
      if (!files.commitFirst(new IndexState(UUID.randomUUID().toString(), levels))) {
        throw taken(action);
      }
    }
    index.sparePath().keep(links.stream().map(Link::step).toList());
    return changes;
  }

  /** Applies each table's changes, or indexes it anew if they do not suffice, level by level. */
  public List<LevelChange> refresh() {
    return refresh(true);
  }

  /**
   * @param mayRebuild if false, a level that takes more than its table's changes stays as it is
   */
  List<LevelChange> refresh(boolean mayRebuild) {
    IndexState known = index.state(REFRESH);
    List<LevelChange> changes = new ArrayList<>();
    while (changes.size() < known.levels().size()) {
      tryToRefresh(index.newest(known, REFRESH), changes.size(), mayRebuild)
          .ifPresent(changes::add);
    }
    index.sparePath().keep(index.newest(known, REFRESH).steps());
    return changes;
  }

  /** Empty if another refresh or a reorganisation changed the level meanwhile. */
  Optional<LevelChange> tryToRefresh(IndexState state, int at, boolean mayRebuild) {
    LiveLevel live = index.live(state, REFRESH).get(at);
    if (live.current()) {
      return Optional.of(LevelChange.NONE);
    }
    Optional<RowChanges> changes = live.changes();
    if (changes.isEmpty()) {
      return mayRebuild ? rebuild(state, at, live) : Optional.of(LevelChange.LEFT_STALE);
    }
    Level before = live.level();
    try (NewFiles files = new NewFiles(spark, index)) {
      List<DataFile> all = new LevelUpdate(spark, live, files).apply(changes.get());
      boolean committed =
          files.commitLevel(
              state,
              at,
              REFRESH,
              now ->
                  Optional.of(now)
                      .filter(
                          same ->
                              now.coversTheSameAs(before)
                                  && now.files().equals(before.files())
                                  && now.partitioning().equals(before.partitioning()))
                      .map(same -> now.updated(live.link(), all, files.listed(now.files(), all))));
      return Optional.of(LevelChange.extended(changes.get())).filter(done -> committed);
    }
  }

  private Optional<LevelChange> rebuild(IndexState state, int at, LiveLevel live) {
    Link link = live.link();
    Partitioning partitioning = live.level().wanted().suitedTo(link.keyType());
    try (NewFiles files = new NewFiles(spark, index)) {
      write(files, link, link.snapshot().files(), partitioning);
      boolean committed =
          files.commitLevel(
              state,
              at,
              REFRESH,
              now ->
                  Optional.of(now)
                      .filter(live.level()::coversTheSameAs)
                      .map(
                          same -> Level.of(link, partitioning, files.all()).wanting(now.wanted())));
      return Optional.of(LevelChange.of("rebuilt", link.snapshot().files()))
          .filter(done -> committed);
    }
  }

  private List<DataFile> write(NewFiles files, Link link, FileSet rows, Partitioning partitioning) {
    return files.write(link.entries(spark, rows), link.entrySchema(), partitioning);
  }

  private static IllegalArgumentException taken(String action) {
    return SourceError.INDEX_EXISTS.with(action).illegalArgument();
  }
}
