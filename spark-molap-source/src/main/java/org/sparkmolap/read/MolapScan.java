package org.sparkmolap.read;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.connector.read.SupportsRuntimeV2Filtering;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.plan.ExactlySized;
import org.sparkmolap.read.filter.Condition;
import org.sparkmolap.read.filter.Condition.Constant;
import org.sparkmolap.read.filter.RuntimeFilters;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/**
 * Spark's scan of a {@link FileSet}. Its filters stay in the logical plan too. An aggregate that is
 * answered from metadata gives another kind of scan, so this one always returns stored rows.
 */
public final class MolapScan
    implements SupportsReportStatistics, SupportsRuntimeV2Filtering, ExactlySized {
  /**
   * A plan that holds its files runs even if their manifests expire. With more, it reads those
   * again.
   */
  private static final int MOST_HELD_FILES = 10_000;

  private final ScanSource source;
  private final StructType readSchema;
  private final List<Expression> filters;
  private final OptionalInt limit;
  private final Selection selection;
  private final ScanSettings settings;
  private final FileSet matchingFiles;
  private final long containers;
  private final ScanStatistics statistics;

  /**
   * Spark calls {@link #filter} and then {@link #toBatch} on one thread. Handing the filter from
   * one to the other keeps it from other plan nodes that share this scan.
   */
  @SuppressWarnings("ThreadLocalUsage") // It belongs to this scan, and toBatch removes it.
  private final ThreadLocal<Condition> runtimeFilter =
      ThreadLocal.withInitial(() -> Constant.ALWAYS);

  MolapScan(ScanSource source, StructType readSchema, List<Expression> filters, OptionalInt limit) {
    this.source = source;
    this.readSchema = readSchema;
    this.filters = filters;
    this.limit = limit;
    this.selection = Selection.of(source.files().schema(), readSchema, filters);
    this.settings = ScanSettings.of(source.spark());
    this.statistics = new ScanStatistics(selection);
    this.containers = source.files().containers();
    FileSet matching =
        selection.among(
            limit.isPresent() ? source.files().first(limit.getAsInt()) : source.files(),
            statistics::add);
    this.matchingFiles = matching.count() <= MOST_HELD_FILES ? selection.held(matching) : matching;
  }

  /** The table, unless this reads a bare set of files. */
  public Optional<Table> table() {
    return source.table();
  }

  public Optional<Snapshot> snapshot() {
    return source.snapshot();
  }

  /** All files, before any is skipped. */
  public FileSet files() {
    return source.files();
  }

  /** What a value of a returned column takes in memory, in the files that are read. */
  public long averageBytes(String column) {
    return statistics.width(selection.output().get(readSchema.fieldIndex(column)));
  }

  public ScanSettings settings() {
    return settings;
  }

  /** Whether a LIMIT was pushed, so that the scan may leave out any rows beyond that many. */
  public boolean hasLimit() {
    return limit.isPresent();
  }

  /** The filters that Spark pushed, over the attributes of the relation at that time. */
  public List<Expression> filters() {
    return filters;
  }

  @Override
  public StructType readSchema() {
    return readSchema;
  }

  @Override
  public MicroBatchStream toMicroBatchStream(String checkpointLocation) {
    return source.stream().get();
  }

  @Override
  public Batch toBatch() {
    source.batchCheck().run();
    Condition atRuntime = runtimeFilter.get();
    runtimeFilter.remove();
    return new MolapBatch(this, atRuntime);
  }

  @Override
  public ColumnarSupportMode columnarSupportMode() {
    return ColumnarSupportMode.SUPPORTED;
  }

  @Override
  public Statistics estimateStatistics() {
    return statistics;
  }

  @Override
  public NamedReference[] filterAttributes() {
    return RuntimeFilters.worthFiltering(
        snapshot().map(Snapshot::dimensions).orElse(List.of()), readSchema);
  }

  @Override
  public void filter(Predicate[] predicates) {
    runtimeFilter.set(RuntimeFilters.translate(predicates, selection.output()));
  }

  @Override
  public CustomMetric[] supportedCustomMetrics() {
    return Arrays.stream(ScanMetric.values())
        .map(ScanMetric::declaration)
        .toArray(CustomMetric[]::new);
  }

  @Override
  public String description() {
    return "MolapScan %s, Files: %d of %d, PushedFilters: [%s]%s, ReadSchema: %s"
        .formatted(
            files().root(),
            matchingFiles.count(),
            files().count(),
            filters.stream().map(Expression::toString).collect(joining(", ")),
            limit.isPresent() ? ", PushedLimit: " + limit.getAsInt() : "",
            readSchema.simpleString());
  }

  /** Whether this is one of the pushed filters, and no row that fails it is returned. */
  public boolean enforces(Expression filter) {
    return filters.stream().anyMatch(filter::semanticEquals)
        && settings.enforces(files().schema(), filter);
  }

  SparkSession spark() {
    return source.spark();
  }

  Selection selection() {
    return selection;
  }

  /** Of all files, before any is skipped. */
  long containers() {
    return containers;
  }

  /** Those that may hold a wanted row. */
  public FileSet matchingFiles() {
    return matchingFiles;
  }

  ContainerScan containerScan() {
    return new ContainerScan(files(), selection, settings, spark().sparkContext());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof MolapScan that
        && selection.equals(that.selection)
        && limit.equals(that.limit)
        && settings.filtersRows() == that.settings.filtersRows()
        && files().location().equals(that.files().location())
        && matchingFiles.list().equals(that.matchingFiles.list());
  }

  @Override
  public int hashCode() {
    return Objects.hash(files().root(), selection.outputs(), matchingFiles.count());
  }
}
