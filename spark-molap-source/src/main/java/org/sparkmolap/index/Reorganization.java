package org.sparkmolap.index;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.write.WriteSpec;

/**
 * Changes the partitioning of an index while look-ups go on. A first commit records what is wanted,
 * and then each level is written anew and committed by itself. Every state between is a right
 * index, and whoever finds a level that is not as wanted may move it.
 */
public final class Reorganization {
  private static final String VERB = "reorganize";
  private static final int DEFAULT_GRANULARITY = 1000;

  /** An application moves one level at a time, or two calls together would take every slot. */
  private static final ReentrantLock TURN = new ReentrantLock(true);

  private final SparkSession spark;
  private final PathIndex index;
  private final int granularity;

  public Reorganization(SparkSession spark, PathIndex index, Optional<Integer> granularity) {
    this.spark = spark;
    this.index = index;
    this.granularity = granularity.orElse(DEFAULT_GRANULARITY);
    if (this.granularity < 1) {
      throw SourceError.INVALID_GRANULARITY
          .with(index.action(VERB), this.granularity)
          .illegalArgument();
    }
  }

  /** What is left out stays as the last call wanted it, so a bare call finishes that one's work. */
  public List<LevelChange> run(Optional<Integer> partitions, Optional<String> hash) {
    IndexState known = announce(partitions, hash);
    List<LevelChange> changes = new ArrayList<>();
    while (changes.size() < known.levels().size()) {
      awaitTurn();
      try {
        tryToMove(index.newest(known, VERB), changes.size()).ifPresent(changes::add);
      } finally {
        TURN.unlock();
      }
    }
    return changes;
  }

  /** Commits the partitioning that each level is to get. */
  IndexState announce(Optional<Integer> partitions, Optional<String> hashName) {
    String action = index.action(VERB);
    partitions.ifPresent(count -> Partitioning.checkPartitions(count, action));
    Optional<Hash> hash = hashName.map(name -> Hash.parse(name, action));
    IndexState known = index.state(VERB);
    if (hash.isPresent()
        && known.levels().stream().noneMatch(level -> hash.get().accepts(level.keyType()))) {
      throw SourceError.HASH_NEEDS_INTEGERS
          .with(action, hash.get(), Hash.MURMUR3)
          .illegalArgument();
    }
    return index.update(
        known,
        VERB,
        state -> {
          List<Level> levels = new ArrayList<>();
          for (Level level : state.levels()) {
            Partitioning old = level.wanted();
            levels.add(
                level.wanting(
                    new Partitioning(
                        hash.orElse(old.hash()), partitions.orElse(old.partitions()))));
          }
          return levels.equals(state.levels()) ? state : new IndexState(state.id(), levels);
        });
  }

  /** Empty if the level was rebuilt, moved or given another target since {@code state}. */
  Optional<LevelChange> tryToMove(IndexState state, int at) {
    Level level = state.levels().get(at);
    if (level.settled()) {
      return Optional.of(LevelChange.NONE);
    }
    Partitioning target = level.wanted();
    Set<DataFile> read = new HashSet<>();
    try (NewFiles files = new NewFiles(spark, index, this::inBackground)) {
      // A later round moves only the files that a refresh has added during the one before.
      for (int round = 1; level.wanted().equals(target) && holdsAll(level, read); round++) {
        FileSet all = level.fileSet(index.log().location());
        List<DataFile> unread = all.files().stream().filter(read::add).toList();
        files.write(FileSets.read(spark, all.withFiles(unread)), all.schema(), target);
        int runs = round;
        if (files.commitLevel(
            state,
            at,
            VERB,
            now ->
                now.wanted().equals(target) && now.files().equals(all.list())
                    ? Optional.of(now.moved(files.all(), runs))
                    : Optional.empty())) {
          return Optional.of(LevelChange.of("reorganized", all));
        }
        level = index.newest(state, VERB).levels().get(at);
      }
    }
    return Optional.empty();
  }

  private boolean holdsAll(Level level, Set<DataFile> files) {
    return level.fileSet(index.log().location()).containsAll(List.copyOf(files));
  }

  private WriteSpec inBackground(WriteSpec spec) {
    SparkContext context = spark.sparkContext();
    int slots =
        context.maxNumConcurrentTasks(context.resourceProfileManager().defaultResourceProfile());
    int entries = granularity;
    return spec.inBackground(Math.max(1, slots / 2), () -> LookupPriority.SHARED.pace(entries));
  }

  private void awaitTurn() {
    try {
      TURN.lockInterruptibly();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException(
          "Cannot %s: it was interrupted. Call it again to finish.".formatted(index.action(VERB)));
    }
  }
}
