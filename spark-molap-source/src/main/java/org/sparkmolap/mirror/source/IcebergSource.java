package org.sparkmolap.mirror.source;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.iceberg.BaseTable;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.Schema;
import org.apache.iceberg.SnapshotRef;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.io.CloseableIterable;
import org.apache.iceberg.spark.SparkSchemaUtil;
import org.apache.iceberg.spark.SparkTableUtil;
import org.apache.iceberg.spark.source.SparkTable;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.StructField;
import scala.Option;

/** The main branch of an Iceberg table, at the snapshot with which its relation was loaded. */
final class IcebergSource implements SourceTable {
  private final SparkSession spark;
  private final SparkTable loaded;
  private final Table table;
  private final Schema schema;
  private final Supplier<List<FileScanTask>> tasks = Suppliers.memoize(this::plan);

  private IcebergSource(SparkSession spark, SparkTable loaded, Schema schema) {
    this.spark = spark;
    this.loaded = loaded;
    this.table = loaded.table();
    this.schema = schema;
  }

  static Optional<SourceTable> of(SparkSession spark, DataSourceV2Relation relation) {
    if (!(relation.table() instanceof SparkTable loaded)
        || !(loaded.table() instanceof BaseTable)
        || relation.timeTravelSpec().isDefined()
        || !relation.options().keySet().stream().allMatch("path"::equals)) {
      return Optional.empty();
    }
    String branch = SparkTableUtil.determineReadBranch(spark, loaded, relation.options());
    try {
      // The table's own schema may have moved on since the load.
      boolean newest =
          (branch == null || branch.equals(SnapshotRef.MAIN_BRANCH))
              && FieldUtils.readField(loaded, "timeTravel", true) == null;
      return newest
          ? Optional.of(
              new IcebergSource(
                  spark, loaded, (Schema) FieldUtils.readField(loaded, "schema", true)))
          : Optional.empty();
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  static Optional<String> placeOf(Object held) {
    return held instanceof SparkTable loaded
        ? Optional.of(placeOf(loaded.table()))
        : Optional.empty();
  }

  private static String placeOf(Table table) {
    return "iceberg:" + table.location();
  }

  @Override
  public String format() {
    return "iceberg";
  }

  @Override
  public String place() {
    return placeOf(table);
  }

  /** The mapping decides which columns the files without ids have. */
  @Override
  public String identity() {
    return Fingerprints.text(
        List.of(
            table.uuid(),
            table.properties().getOrDefault(TableProperties.DEFAULT_NAME_MAPPING, "")));
  }

  @Override
  public Optional<String> version() {
    return Optional.of(Objects.toString(loaded.snapshotId(), "none"));
  }

  @Override
  public List<SourceColumn> columns() {
    StructField[] fields = SparkSchemaUtil.convert(schema).fields();
    return IntStream.range(0, fields.length)
        .mapToObj(
            i ->
                SourceColumn.of(
                    fields[i], schema.columns().get(i).fieldId(), schema.columns().get(i).type()))
        .toList();
  }

  @Override
  public SourceFiles files() {
    SourceFiles files = new SourceFiles();
    for (FileScanTask task : tasks.get()) {
      List<String> deletes =
          task.deletes().stream()
              .map(delete -> delete.location() + "@" + delete.contentOffset())
              .sorted()
              .toList();
      files.add(
          task.file().location(),
          List.of(
              task.file().fileSizeInBytes(),
              task.file().recordCount(),
              String.valueOf(task.file().dataSequenceNumber()),
              task.spec().partitionToPath(task.partition()),
              deletes));
    }
    return files;
  }

  @Override
  public LogicalPlan read(LongPredicate keys) {
    List<FileScanTask> chosen =
        tasks.get().stream()
            .filter(task -> keys.test(SourceFiles.keyOf(task.file().location())))
            .toList();
    return Dataset.ofRows(
            spark,
            DataSourceV2Relation.create(
                new IcebergFiles(table, schema, chosen), Option.empty(), Option.empty()))
        .queryExecution()
        .analyzed();
  }

  /** Spark lists none of a version 2 source. */
  @Override
  public String[] inputFiles() {
    return new String[0];
  }

  private List<FileScanTask> plan() {
    Long snapshot = loaded.snapshotId();
    if (snapshot == null) {
      return List.of();
    }
    try (CloseableIterable<FileScanTask> planned =
        table.newScan().useSnapshot(snapshot).planFiles()) {
      return ImmutableList.copyOf(planned);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
