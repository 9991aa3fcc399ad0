package org.sparkmolap.write;

import java.io.IOException;
import java.util.List;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Ascending$;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.NullsFirst$;
import org.apache.spark.sql.catalyst.expressions.RowOrdering;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.execution.UnsafeExternalRowSorter;
import org.apache.spark.sql.execution.UnsafeExternalRowSorter.PrefixComputer;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.collection.unsafe.sort.PrefixComparators;
import org.apache.spark.util.collection.unsafe.sort.RecordComparator;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.DataFile;
import scala.collection.Iterator;

/**
 * Sorts one task's tagged rows and writes them. Spark's sorter holds the rows, so their memory
 * comes from Spark, and they spill when it runs out.
 */
final class RegionWriter implements AutoCloseable {
  /** Spark's usual page may be 64 MB, which a small write would take longer to clear than fill. */
  private static final long MAX_PAGE_BYTES = 4 << 20;

  private final RollingFiles files;
  private final ContainerCutter cutter;
  private final @Nullable UnsafeExternalRowSorter sorter;
  private final Runnable pace;
  private boolean finished;

  RegionWriter(WriteSpec spec, RowKeys keys, Destination destination) throws IOException {
    this.pace = spec.pace().forTask();
    this.files = new RollingFiles(spec, destination);
    this.cutter = new ContainerCutter(spec, keys, files);
    this.sorter = keys.isConstant() && spec.sortColumns().isEmpty() ? null : newSorter(spec);
  }

  void add(UnsafeRow tagged) throws IOException {
    pace.run();
    if (sorter == null) {
      cutter.add(tagged);
    } else {
      sorter.insertRow(tagged);
    }
  }

  List<DataFile> finish() throws IOException {
    if (sorter != null) {
      for (Iterator<InternalRow> sorted = sorter.sort(); sorted.hasNext(); ) {
        cutter.add((UnsafeRow) sorted.next());
        pace.run();
      }
    }
    cutter.finish();
    List<DataFile> written = files.finish();
    // An attempt that lost a race, or whose job failed, removes its own files.
    TaskContext.get().killTaskIfInterrupted();
    finished = true;
    return written;
  }

  /** Frees the sorter, and removes the files unless they were finished. */
  @Override
  public void close() throws IOException {
    if (sorter != null) {
      sorter.cleanupResources();
    }
    if (!finished) {
      files.abort();
    }
  }

  private static UnsafeExternalRowSorter newSorter(WriteSpec spec) throws IOException {
    StructType schema = spec.schema();
    StructType row = spec.bucketColumn() == null ? schema : schema.add("bucket", "int");
    long page = Math.min(MAX_PAGE_BYTES, SparkEnv.get().memoryManager().pageSizeBytes());
    if (spec.sortColumns().isEmpty()) {
      return UnsafeExternalRowSorter.createWithRecordComparator(
          row, Tie::new, PrefixComparators.BINARY, new Key(), page, true);
    }
    return UnsafeExternalRowSorter.create(
        row,
        RowOrdering.create(
            Seqs.from(spec.sortColumns().stream().map(name -> ascending(schema, name)).toList()),
            Seqs.of()),
        PrefixComparators.BINARY,
        new Key(),
        page,
        false);
  }

  private static SortOrder ascending(StructType schema, String name) {
    StructField field = schema.apply(name);
    return new SortOrder(
        new BoundReference(schema.fieldIndex(name), field.dataType(), true),
        Ascending$.MODULE$,
        NullsFirst$.MODULE$,
        Seqs.of());
  }

  private static final class Key extends PrefixComputer {
    private final Prefix prefix = new Prefix();

    @Override
    public Prefix computePrefix(InternalRow tagged) {
      prefix.value = RowBuffer.key((UnsafeRow) tagged);
      return prefix;
    }
  }

  /** Merges the spilled rows of one key in their order of arrival. */
  private static final class Tie extends RecordComparator {
    @Override
    public int compare(
        Object left, long leftAt, int leftLength, Object right, long rightAt, int rightLength) {
      return Long.compare(
          RowBuffer.arrival(left, leftAt + leftLength),
          RowBuffer.arrival(right, rightAt + rightLength));
    }
  }
}
