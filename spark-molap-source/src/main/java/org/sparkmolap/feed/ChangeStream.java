package org.sparkmolap.feed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.connector.read.streaming.Offset;
import org.apache.spark.sql.connector.read.streaming.ReadAllAvailable;
import org.apache.spark.sql.connector.read.streaming.ReadLimit;
import org.apache.spark.sql.connector.read.streaming.SupportsTriggerAvailableNow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataType$;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/**
 * A table as a stream: of its appended rows, or of its change feed. A batch is decided by two
 * {@link Position}s and by snapshots that never change, so one that runs again after a restart
 * reads the same rows.
 */
final class ChangeStream implements MicroBatchStream, SupportsTriggerAvailableNow {
  private final ChangeTasks tasks;
  private final Table table;
  private final Snapshot loaded;
  private final FeedOptions options;
  private long lastVersion = Long.MAX_VALUE;

  ChangeStream(ChangeTasks tasks, Snapshot loaded, FeedOptions options) {
    options.checkForStream();
    this.tasks = tasks;
    this.table = options.table();
    this.loaded = loaded;
    this.options = options;
  }

  @Override
  public Offset initialOffset() {
    return Position.UNDECIDED.offset();
  }

  @Override
  public Offset deserializeOffset(String json) {
    return Position.parse(json).offset();
  }

  @Override
  public void prepareForTriggerAvailableNow() {
    lastVersion = table.current().version();
  }

  @Override
  public ReadLimit getDefaultReadLimit() {
    return ReadLimit.maxFiles((int) Math.min(Integer.MAX_VALUE, options.maxFiles()));
  }

  @Override
  public Offset latestOffset() {
    throw new UnsupportedOperationException("Spark passes a start and a limit");
  }

  @Override
  public Offset latestOffset(Offset from, ReadLimit limit) {
    Snapshot newest = table.current();
    if (newest.version() > lastVersion) {
      newest = table.find(lastVersion).orElse(newest);
    }
    Position start = Position.parse(from.json());
    Position at = start.equals(Position.UNDECIDED) ? origin(newest) : start;
    checkSameTable(at, newest);
    boolean all = limit instanceof ReadAllAvailable;
    long files = all ? Long.MAX_VALUE : options.maxFiles();
    long bytes = all ? Long.MAX_VALUE : options.maxBytes();
    Position begun = at;
    for (; at.version() <= newest.version(); at = at.at(at.version() + 1, 0)) {
      List<Change> step;
      try {
        step = step(at);
      } catch (IllegalStateException obstacle) {
        // What lies before it is delivered first.
        if (at.equals(begun)) {
          throw obstacle;
        }
        break;
      }
      long index = 0;
      for (Change change : step) {
        for (long size : sizes(change.rows())) {
          if (index++ < at.files()) {
            continue;
          }
          if (files <= 0 || bytes <= 0) {
            return at.at(at.version(), index - 1).offset();
          }
          files--;
          bytes -= size;
        }
      }
    }
    return at.offset();
  }

  @Override
  public InputPartition[] planInputPartitions(Offset from, Offset to) {
    Position end = Position.parse(to.json());
    Position start = Position.parse(from.json());
    checkSameTable(end, table.current());
    List<Change> changes = new ArrayList<>();
    for (Position at = start.equals(Position.UNDECIDED) ? end.at(end.origin(), 0) : start;
        at.version() < end.version() || (at.version() == end.version() && at.files() < end.files());
        at = at.at(at.version() + 1, 0)) {
      long first = at.files();
      long last = at.version() == end.version() ? end.files() : Long.MAX_VALUE;
      AtomicLong index = new AtomicLong();
      for (Change change : step(at)) {
        changes.add(
            change.withFiles(
                change
                    .rows()
                    .files(file -> index.getAndIncrement() >= first && index.get() <= last)));
      }
    }
    return tasks.of(changes);
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return tasks.readers();
  }

  @Override
  public void commit(Offset end) {}

  @Override
  public void stop() {}

  @Override
  public String toString() {
    return "MolapStream[" + table + "]";
  }

  private Position origin(Snapshot newest) {
    OptionalLong first = options.first(newest);
    long version = first.orElse(newest.version());
    return new Position(newest.tableId(), version, first.isEmpty(), version, 0);
  }

  private List<Change> step(Position at) {
    Snapshot commit = Change.snapshot(table, at.version());
    if (commit.version() > loaded.version() && !hasSameColumns(commit.schema())) {
      throw SourceError.STREAM_COLUMNS_CHANGED.with(table, commit.version()).illegalState();
    }
    if (at.whole() && at.version() == at.origin()) {
      return Change.everything(commit);
    }
    boolean rowLevel = commit.did(Operation.DELETE) || commit.did(Operation.UPDATE);
    if (!tasks.feed()
        && rowLevel
        && (options.skipsChangeCommits()
            || (options.ignoresDeletes() && commit.did(Operation.DELETE)))) {
      return List.of();
    }
    List<Change> changes = Change.of(table, commit);
    if (tasks.feed() || changes.stream().noneMatch(Change::removes)) {
      return changes;
    }
    if (options.skipsChangeCommits()) {
      return List.of();
    }
    throw SourceError.STREAM_MET_CHANGE
        .with(table, commit.version(), commit.operation())
        .illegalState();
  }

  /**
   * A column that was dropped and added again is another one. A replaced table has only new ids,
   * and then names count.
   */
  private boolean hasSameColumns(StructType later) {
    StructType known = loaded.schema();
    return DataType.equalsIgnoreNullability(later, known)
        && (tasks.feed() || DataType$.MODULE$.equalsIgnoreCompatibleNullability(later, known))
        && (Arrays.stream(known.fields())
                .allMatch(column -> FieldIds.find(later, FieldIds.id(column)).isEmpty())
            || ids(later).equals(ids(known)));
  }

  private static List<Object> ids(DataType type) {
    if (type instanceof StructType struct) {
      return Arrays.stream(struct.fields())
          .<Object>map(field -> List.of(FieldIds.id(field), ids(field.dataType())))
          .toList();
    }
    if (type instanceof MapType map) {
      return List.of(ids(map.keyType()), ids(map.valueType()));
    }
    return type instanceof ArrayType array ? ids(array.elementType()) : List.of();
  }

  private void checkSameTable(Position at, Snapshot now) {
    if (!at.tableId().equals(now.tableId())) {
      throw SourceError.FOREIGN_CHECKPOINT
          .with(table, "it was made for another table, or for one that has since been dropped")
          .illegalState();
    }
  }

  private static long[] sizes(FileSet files) {
    LongStream.Builder sizes = LongStream.builder();
    files.forEach(file -> sizes.add(file.bytes()));
    return sizes.build().toArray();
  }
}
