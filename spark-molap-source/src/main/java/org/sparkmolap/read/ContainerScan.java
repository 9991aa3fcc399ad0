package org.sparkmolap.read;

import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.file.BlockCache;
import org.sparkmolap.format.file.FileInput;
import org.sparkmolap.read.filter.Condition;
import org.sparkmolap.read.filter.InRanges;
import org.sparkmolap.read.filter.Ranges;
import org.sparkmolap.store.StoreClient;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.storage.HadoopConfigurations;
import org.sparkmolap.table.storage.Storage;

/**
 * Reads some columns of the files of one {@link FileSet}, leaving out rows that fail some filters.
 * Made on the driver, it holds no list of files and is cheap to send to tasks.
 *
 * <p>It may return rows that fail a filter, unless it {@linkplain ScanSettings#enforces enforces}
 * that one.
 */
public final class ContainerScan implements Serializable {
  private static final long serialVersionUID = 1;

  private final Path root;
  private final Selection selection;
  private final ScanSettings settings;
  private final Broadcast<SerializableConfiguration> conf;
  private final DamageReports damage;

  ContainerScan(FileSet files, Selection selection, ScanSettings settings, SparkContext context) {
    this.root = files.root();
    this.selection = selection;
    this.settings = settings;
    this.conf = HadoopConfigurations.broadcast(context, files.storage().conf());
    this.damage = DamageReports.in(context);
  }

  /**
   * Plans a scan.
   *
   * @param columns what to return, by name; structs may be pruned, and no ids are needed
   * @param filters over attributes that are named as stored columns, returned or not
   */
  public static ContainerScan of(
      SparkSession spark,
      ScanSettings settings,
      FileSet files,
      StructType columns,
      List<Expression> filters) {
    return new ContainerScan(
        files, Selection.of(files.schema(), columns, filters), settings, spark.sparkContext());
  }

  /** Whether executors cache what they read, so that it pays to send a task where it ran before. */
  public boolean usesCache() {
    return settings.cacheBytes() != 0;
  }

  /** False if the file's summaries show that none of its rows passes the filters. */
  public boolean mayMatch(DataFile file) {
    return selection.mayMatch(file);
  }

  /** Starts to read, in a task or on the driver. The caller closes the reader. */
  public ContainerReader open(List<FileSlice> files) {
    return new ContainerReader(this, selection, files);
  }

  /**
   * Like {@link #open}, with the further filter that a returned column has one of some values.
   *
   * @param values Catalyst values of the column's type, which is an ordered one
   */
  public ContainerReader openForValues(List<FileSlice> files, int column, Collection<?> values) {
    DataType type = selection.output().get(column).dataType();
    return open(files, new InRanges(column, Kind.of(type), Ranges.ofValues(values, type)));
  }

  ContainerReader open(List<FileSlice> files, Condition further) {
    return new ContainerReader(this, selection.and(further), files);
  }

  boolean filtersRows() {
    return settings.filtersRows();
  }

  Path root() {
    return root;
  }

  Path location(FileSlice file) {
    return new Path(root, file.path());
  }

  void reportUnreadable(FileSlice file) {
    damage.add(location(file).toString());
    if (file.mask() != null) {
      file.mask().without().forEach(vector -> damage.add(vector.location(root).toString()));
    }
  }

  StoreClient store() {
    return Storage.of(root, conf.value().value()).client();
  }

  FileInput input(StoreClient store, FileSlice file) {
    return new FileInput(
        store,
        location(file),
        file.bytes(),
        file.tail(),
        BlockCache.shared(settings.cacheBytesInThisJvm()));
  }
}
