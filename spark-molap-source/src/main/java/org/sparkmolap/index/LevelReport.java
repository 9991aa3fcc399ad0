package org.sparkmolap.index;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.table.FileSet;

/** Describes indexes to users, in one row for each level. */
public final class LevelReport {
  public static final String COLUMNS =
      "name STRING, level INT, step STRING, status STRING, hash STRING, partitions INT,"
          + " balance DOUBLE, entries BIGINT, files INT, containers BIGINT, bytes BIGINT,"
          + " pending STRING";

  public static final String CHANGE_COLUMNS =
      COLUMNS + ", action STRING, files_read BIGINT, rows_read BIGINT";

  private static final String VERB = "use";

  private LevelReport() {}

  /** Rows of {@link #COLUMNS}. */
  public static List<Row> of(List<PathIndex> indexes) {
    return indexes.stream()
        .flatMap(index -> describe(index).stream())
        .map(values -> RowFactory.create(values.toArray()))
        .toList();
  }

  /** Rows of {@link #CHANGE_COLUMNS}. */
  public static List<Row> of(PathIndex index, List<LevelChange> changes) {
    List<List<Object>> levels = describe(index);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < Math.min(levels.size(), changes.size()); i++) {
      LevelChange change = changes.get(i);
      List<Object> values = new ArrayList<>(levels.get(i));
      values.addAll(List.of(change.action(), change.filesRead(), change.rowsRead()));
      rows.add(RowFactory.create(values.toArray()));
    }
    return rows;
  }

  private static List<List<Object>> describe(PathIndex index) {
    List<List<Object>> rows = new ArrayList<>();
    IndexState state = index.log().current().orElse(null);
    if (state == null) {
      return rows;
    }
    List<String> statuses = statuses(index, state);
    for (Level level : state.levels()) {
      FileSet files = level.fileSet(index.log().location());
      rows.add(
          Arrays.asList(
              index.toString(),
              rows.size() + 1,
              level.step().toString(),
              statuses.get(rows.size()),
              level.partitioning().hash().toString(),
              level.partitioning().partitions(),
              balance(level, files),
              files.rows(),
              (int) files.count(),
              files.containers(),
              files.bytes(),
              level.wanted().equals(level.partitioning()) ? null : level.wanted().toString()));
    }
    return rows;
  }

  private static List<String> statuses(PathIndex index, IndexState state) {
    try {
      return index.live(state, VERB).stream()
          .map(live -> live.stale() ? "stale" : live.current() ? "current" : "appended")
          .toList();
    } catch (IllegalArgumentException brokenPath) {
      return Collections.nCopies(state.levels().size(), "broken");
    }
  }

  /** The entries of the largest partition over the mean. */
  private static double balance(Level level, FileSet files) {
    long entries = files.rows();
    long[] sizes = new long[level.partitioning().partitions()];
    files.forEach(file -> sizes[file.bucket()] += file.rows());
    double largest = (double) Arrays.stream(sizes).max().orElseThrow();
    return entries == 0 ? 1 : largest * sizes.length / (double) entries;
  }
}
