package org.sparkmolap.index.lookup;

import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.InterpretedOrdering;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.index.Link;
import org.sparkmolap.index.LiveLevel;
import org.sparkmolap.index.Partitioning;
import org.sparkmolap.read.ContainerScan;
import org.sparkmolap.read.FileSlice;
import org.sparkmolap.read.ScanMetric;
import org.sparkmolap.read.ScanSettings;
import org.sparkmolap.table.FileSet;

/** Takes a look-up through one level after another on the driver, for as long as it is small. */
final class DriverWalk {
  /** The driver goes through no more rows than this that it cannot search by key. */
  private static final long MAX_SCANNED_ROWS = 500_000;

  private final SparkSession spark;

  private final ScanSettings settings;
  private final long maxKeys;
  private final Map<ScanMetric, Long> metrics = new EnumMap<>(ScanMetric.class);

  DriverWalk(SparkSession spark, long maxKeys) {
    this.spark = spark;

    this.settings = ScanSettings.of(spark);
    this.maxKeys = maxKeys;
  }

  /** What has been read so far. */
  Map<ScanMetric, Long> metrics() {
    return Map.copyOf(metrics);
  }

  /** The distinct owners of the sought keys, or empty if that is work for the executors. */
  Optional<List<InternalRow>> owners(LiveLevel live, LookupKeys sought) {
    if (live.stale() || live.unindexed().rows() > MAX_SCANNED_ROWS || maxKeys == 0) {
      return Optional.empty();
    }
    long readBefore = metrics.getOrDefault(ScanMetric.CONTAINERS_READ, 0L);
    NavigableSet<InternalRow> owners =
        new TreeSet<>(InterpretedOrdering.forSchema(Seqs.from(live.link().ownerTypes())));
    boolean small =
        (sought instanceof LookupKeys.Keys keys
                ? seek(live, keys, owners)
                : filter(live, (LookupKeys.Matching) sought, owners))
            && scanAppended(live, sought, owners);
    long read = metrics.getOrDefault(ScanMetric.CONTAINERS_READ, 0L) - readBefore;
    count(
        ScanMetric.CONTAINERS_SKIPPED,
        live.stored().containers() + live.unindexed().containers() - read);
    return small ? Optional.of(List.copyOf(owners)) : Optional.empty();
  }

  private boolean seek(LiveLevel live, LookupKeys.Keys sought, NavigableSet<InternalRow> owners) {
    if (sought.keys().size() > maxKeys) {
      return false;
    }
    DataType type = live.link().keyType();
    Expression partition = live.level().partitioning().of(new BoundReference(0, type, false));
    Map<Integer, List<Object>> partitions =
        sought.keys().stream()
            .collect(
                groupingBy(
                    key -> (Integer) partition.eval(new GenericInternalRow(new Object[] {key}))));
    LevelReader reader = new LevelReader(spark, live.stored());
    for (Map.Entry<Integer, List<Object>> group : partitions.entrySet()) {
      LookupKeys.Keys keys = LookupKeys.Keys.of(type, group.getValue());
      ScannedRows entries = reader.seek(group.getKey(), keys, this::count);
      if (!gather(entries, live.stored().schema(), live.link(), owners)) {
        return false;
      }
    }
    return true;
  }

  private boolean filter(
      LiveLevel live, LookupKeys.Matching sought, NavigableSet<InternalRow> owners) {
    FileSet stored = live.stored();
    StructType schema = stored.schema();
    Expression filter =
        LookupKeys.over(sought.condition(), DataTypeUtils.toAttribute(schema.fields()[0]));
    if (stored.rows() > MAX_SCANNED_ROWS && !settings.enforces(schema, filter)) {
      return false;
    }
    ScannedRows entries = scan(stored, schema, List.of(filter), holds(schema, sought));
    return gather(entries, schema, live.link(), owners);
  }

  private boolean scanAppended(
      LiveLevel live, LookupKeys sought, NavigableSet<InternalRow> owners) {
    if (live.unindexed().isEmpty()) {
      return true;
    }
    List<StructField> fields = new ArrayList<>(List.of(live.link().column()));
    fields.addAll(live.link().owner());
    StructType columns = new StructType(fields.toArray(StructField[]::new));
    ScannedRows rows = scan(live.unindexed(), columns, List.of(), holds(columns, sought));
    return gather(rows, columns, live.link(), owners);
  }

  private ScannedRows scan(
      FileSet files, StructType columns, List<Expression> filters, Predicate<InternalRow> test) {
    ContainerScan scan = ContainerScan.of(spark, settings, files, columns, filters);
    List<FileSlice> slices =
        files.files().stream().filter(scan::mayMatch).map(FileSlice::whole).toList();
    return new ScannedRows(scan.open(slices), test, this::count);
  }

  /** Whether a row's first column is a sought key, or an array with one. */
  private static Predicate<InternalRow> holds(StructType columns, LookupKeys sought) {
    DataType type = columns.fields()[0].dataType();
    BoundReference column = new BoundReference(0, type, true);
    Predicate<@Nullable Object> isSought =
        key -> key != null && sought.includes(Link.widenedValue(key, Link.element(type)));
    return row -> {
      Object value = column.eval(row);
      return value instanceof ArrayData array
          ? Arrays.stream(array.toObjectArray(Link.element(type))).anyMatch(isSought)
          : isSought.test(value);
    };
  }

  /** Adds all but the first column of each row, and closes them. False if they are too many. */
  private boolean gather(
      ScannedRows rows, StructType columns, Link link, NavigableSet<InternalRow> owners) {
    try (rows) {
      List<DataType> types = link.ownerTypes();
      List<Expression> owner =
          IntStream.range(1, columns.size())
              .mapToObj(i -> new BoundReference(i, columns.fields()[i].dataType(), true))
              .map(column -> Partitioning.cast(column, types.get(column.ordinal() - 1)))
              .toList();
      while (owners.size() <= maxKeys && rows.hasNext()) {
        InternalRow row = rows.next();
        owners.add(
            new GenericInternalRow(
                owner.stream().map(part -> InternalRow.copyValue(part.eval(row))).toArray()));
      }
      return owners.size() <= maxKeys;
    }
  }

  private void count(ScanMetric metric, long amount) {
    metrics.merge(metric, amount, Long::sum);
  }
}
