package org.sparkmolap.table.manifest;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.sql.types.DataTypes;
import org.sparkmolap.format.ColumnSummary;

/**
 * What is known of one data file, or of all under a manifest, without reading them.
 *
 * @param rows those that are not deleted
 * @param deleted the further rows that the files store, and that the summaries include
 * @param first with {@code last}, the range of the versions that added their rows
 * @param summaries by field id; a field that has none is NULL in all of them
 */
public record Totals(
    long files,
    long rows,
    long deleted,
    long bytes,
    long containers,
    long first,
    long last,
    Map<Integer, ColumnSummary> summaries) {

  public ColumnSummary summary(int field) {
    ColumnSummary summary = summaries.get(field);
    return summary != null ? summary : ColumnSummary.ofNulls(rows + deleted);
  }

  /** The same, with all summaries decoded. */
  Totals detached() {
    return new Totals(
        files, rows, deleted, bytes, containers, first, last, new HashMap<>(summaries));
  }

  /** Of the files of all parts. Each field's summaries are merged when it is first asked for. */
  static Totals of(List<Totals> parts, Set<Integer> fields) {
    Map<Integer, ColumnSummary> merged = new ConcurrentHashMap<>();
    return new Totals(
        parts.stream().mapToLong(Totals::files).sum(),
        parts.stream().mapToLong(Totals::rows).sum(),
        parts.stream().mapToLong(Totals::deleted).sum(),
        parts.stream().mapToLong(Totals::bytes).sum(),
        parts.stream().mapToLong(Totals::containers).sum(),
        parts.stream().mapToLong(Totals::first).min().orElse(0),
        parts.stream().mapToLong(Totals::last).max().orElse(0),
        new LazySummaries(fields, field -> merged.computeIfAbsent(field, id -> merge(parts, id))));
  }

  /**
   * A manifest knows no types. So bounds are compared as bytes, and those of collated text are
   * lost.
   */
  private static ColumnSummary merge(List<Totals> parts, int field) {
    ColumnSummary total = ColumnSummary.ofNulls(0);
    for (Totals part : parts) {
      total = total.merge(part.summary(field), DataTypes.BinaryType);
    }
    return total;
  }
}
