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
    try (NewFiles files = new NewFiles(index)) {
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

  /** Indexes each table's appended files, or after any other change all, level by level. */
  public List<LevelChange> refresh() {
    IndexState known = index.state(REFRESH);
    index.sparePath().keep(known.steps());
    List<LevelChange> changes = new ArrayList<>();
    while (changes.size() < known.levels().size()) {
      tryToRefresh(index.newest(known, REFRESH), changes.size()).ifPresent(changes::add);
    }
    return changes;
  }

  /** Empty if another refresh or a reorganisation changed the level meanwhile. */
  Optional<LevelChange> tryToRefresh(IndexState state, int at) {
    LiveLevel live = index.live(state, REFRESH).get(at);
    if (live.current()) {
      return Optional.of(LevelChange.NONE);
    }
    Link link = live.link();
    Level before = live.level();
    Partitioning partitioning =
        live.stale() ? before.wanted().suitedTo(link.keyType()) : before.partitioning();
    try (NewFiles files = new NewFiles(index)) {
      List<DataFile> written = write(files, link, live.unindexed(), partitioning);
      boolean committed =
          files.commitLevel(
              state,
              at,
              REFRESH,
              now -> {
                if (!now.coversTheSameAs(before)) {
                  return Optional.empty();
                }
                if (live.stale()) {
                  return Optional.of(
                      Level.of(link, partitioning, files.all()).wanting(now.wanted()));
                }
                return now.partitioning().equals(partitioning)
                    ? Optional.of(
                        now.extended(
                            link.snapshot().dataVersion(), files.listed(now.files(), written)))
                    : Optional.empty();
              });
      return committed
          ? Optional.of(LevelChange.of(live.stale() ? "rebuilt" : "extended", live.unindexed()))
          : Optional.empty();
    }
  }

  private List<DataFile> write(NewFiles files, Link link, FileSet rows, Partitioning partitioning) {
    return files.write(link.entries(spark, rows), link.entrySchema(), partitioning);
  }

  private static IllegalArgumentException taken(String action) {
    return SourceError.INDEX_EXISTS.with(action).illegalArgument();
  }
}
