package org.sparkmolap.read;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.connector.read.colstats.ColumnStatistics;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.Kind;
import org.sparkmolap.read.filter.RuntimeFilters;
import org.sparkmolap.table.manifest.Totals;

/** What some columns of some files hold. Sizes are those in memory, which decide a broadcast. */
final class ScanStatistics implements Statistics {
  private static final int ROW_OVERHEAD = 8;

  private final List<StructField> columns;
  private final Map<Integer, StructField> fields = new HashMap<>();
  private final Map<Integer, ColumnSummary> totals = new HashMap<>();
  private long rows;
  private long deleted;
  private @Nullable Map<NamedReference, Column> byColumn;

  ScanStatistics(Selection selection) {
    this.columns = selection.output();
    selection.fields().forEach(field -> fields.put(FieldIds.id(field), field));
  }

  /** Counts further files. All are added before anything is asked. */
  void add(Totals files) {
    rows += files.rows();
    deleted += files.deleted();
    fields.forEach(
        (id, field) ->
            totals.merge(
                id, files.summary(id), (some, more) -> some.merge(more, field.dataType())));
  }

  @Override
  public OptionalLong numRows() {
    return OptionalLong.of(rows);
  }

  @Override
  public OptionalLong sizeInBytes() {
    long width = summaries().values().stream().mapToLong(Column::width).sum();
    return OptionalLong.of(Math.max(1, rows * (ROW_OVERHEAD + width)));
  }

  @Override
  public Map<NamedReference, ColumnStatistics> columnStats() {
    Map<NamedReference, ColumnStatistics> usable = new LinkedHashMap<>();
    summaries()
        .forEach(
            (name, column) -> {
              if (column.suitsSparksEstimates()) {
                usable.put(name, column);
              }
            });
    return usable;
  }

  private synchronized Map<NamedReference, Column> summaries() {
    if (byColumn == null) {
      byColumn = new LinkedHashMap<>();
      for (StructField column : columns) {
        ColumnSummary summary = summary(column);
        byColumn.put(
            RuntimeFilters.reference(column.name()),
            new Column(summary, column.dataType(), width(column, summary), rows));
      }
    }
    return byColumn;
  }

  long width(StructField field) {
    return width(field, summary(field));
  }

  private ColumnSummary summary(StructField field) {
    return totals.getOrDefault(FieldIds.id(field), ColumnSummary.ofNulls(0));
  }

  private long width(StructField field, ColumnSummary summary) {
    if (field.dataType() instanceof StructType pruned) {
      long width = 0;
      for (StructField child : pruned.fields()) {
        width += width(child);
      }
      return width;
    }
    Kind kind = Kind.of(field.dataType());
    return kind.isOrdered() && !kind.holdsBytes()
        ? field.dataType().defaultSize()
        : Math.max(1, summary.bytes() / Math.max(1, rows + deleted));
  }

  private record Column(ColumnSummary summary, DataType type, long width, long rows)
      implements ColumnStatistics {
    @Override
    public OptionalLong distinctCount() {
      return summary.distinctCount().stream().map(count -> Math.min(rows, count)).findAny();
    }

    @Override
    public OptionalLong nullCount() {
      return OptionalLong.of(Math.min(rows, summary.nulls()));
    }

    @Override
    public OptionalLong avgLen() {
      return OptionalLong.of(width);
    }

    @Override
    public Optional<Object> min() {
      return hasInterval() ? summary.lowerBound(type) : Optional.empty();
    }

    @Override
    public Optional<Object> max() {
      return hasInterval() ? summary.upperBound(type) : Optional.empty();
    }

    /**
     * With its cost-based optimizer on, Spark fails on a comparison of a column of any other type,
     * collated text included, if it has statistics for it.
     */
    boolean suitsSparksEstimates() {
      return isNumberToSpark() || DataTypes.StringType.equals(type) || type instanceof BinaryType;
    }

    /** Spark's estimates work with finite bounds of these types only. */
    private boolean hasInterval() {
      if (Kind.of(type).isFloating()) {
        return isFinite(summary.lowerBound(type)) && isFinite(summary.upperBound(type));
      }
      return isNumberToSpark();
    }

    private boolean isNumberToSpark() {
      return type instanceof NumericType
          || type instanceof DateType
          || type instanceof TimestampType
          || type instanceof BooleanType;
    }

    private static boolean isFinite(Optional<Object> bound) {
      return bound.filter(value -> Double.isFinite(((Number) value).doubleValue())).isPresent();
    }
  }
}
