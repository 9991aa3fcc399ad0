package org.sparkmolap.read;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.PeekableIntIterator;
import org.roaringbitmap.RoaringBitmap;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.file.ContainerCursor;
import org.sparkmolap.format.file.DataFileReader;
import org.sparkmolap.join.filter.Inbox;
import org.sparkmolap.read.filter.AmongJoinKeys;
import org.sparkmolap.read.filter.Condition;
import org.sparkmolap.read.filter.PassingRows;

/**
 * A running {@link ContainerScan}. A batch holds the rows of one container that pass, and is never
 * empty. It is the same object each time, and valid until the next.
 */
public final class ContainerReader implements PartitionReader<ColumnarBatch> {
  private final ContainerScan scan;
  private Selection selection;
  private final OpenSlices slices;
  private final ContainerCursor cursor;
  private final PassingRows rows;
  private final ColumnarBatch batch;

  /** For each returned column; null for a stored one. */
  private final @Nullable AddressVector[] addresses;

  private PeekableIntIterator hidden = new RoaringBitmap().getIntIterator();
  private @Nullable FileSlice slice;
  private @Nullable DataFileReader file;

  /** For each container that the cursor has yet to reach, what its bounds leave to check. */
  private Iterator<Condition> checks = List.<Condition>of().iterator();

  private boolean namesInputFile;
  private long containers;
  private long containersRead;
  private long bytesRead;
  private long bytesFromCache;

  ContainerReader(ContainerScan scan, Selection selection, List<FileSlice> slices) {
    this.scan = scan;
    this.selection = selection;
    this.cursor = new ContainerCursor(selection.slots());
    this.slices = new OpenSlices(scan, slices, cursor);
    this.rows = new PassingRows(cursor);
    this.addresses =
        selection.output().stream().map(AddressVector::of).toArray(AddressVector[]::new);
    this.batch =
        new ColumnarBatch(
            IntStream.range(0, selection.outputs())
                .mapToObj(
                    column ->
                        addresses[column] == null
                            ? cursor.vector(column)
                            : addresses[column].vector())
                .toArray(ColumnVector[]::new));
    this.containers = slices.stream().mapToLong(slice -> slice.to() - slice.from()).sum();
  }

  @Override
  public boolean next() throws IOException {
    try {
      return advance();
    } catch (IOException | UnreadableFileException e) {
      if (slice != null) {
        scan.reportUnreadable(slice);
      }
      throw e;
    }
  }

  private boolean advance() throws IOException {
    while (true) {
      while (cursor.next()) {
        slices.cursorMoved();
        containersRead++;
        Condition check = checks.next();
        long first = requireNonNull(file).firstRow(cursor.container());
        rows.reset(hidden, first);
        if (scan.filtersRows()) {
          check.filter(rows);
        }
        if (rows.count() > 0) {
          for (int column = 0; column < selection.outputs(); column++) {
            AddressVector address = addresses[column];
            if (address == null) {
              rows.read(column);
            } else {
              address.fill(requireNonNull(slice), first, rows);
            }
          }
          batch.setNumRows(rows.count());
          return true;
        }
      }
      closeFile();
      slice = null;
      OpenSlices.Open next = slices.next(selection);
      if (next == null) {
        slices.close();
        return false;
      }
      start(next);
    }
  }

  @Override
  public ColumnarBatch get() {
    return batch;
  }

  /**
   * A metric so far. All containers of this reader's files that it has not read count as skipped.
   */
  public long metric(ScanMetric metric) {
    return switch (metric) {
      case CONTAINERS_READ -> containersRead;
      case CONTAINERS_SKIPPED -> containers - containersRead;
      case BYTES_READ -> bytesRead + (file == null ? 0 : file.bytesRead());
      case BYTES_FROM_CACHE -> bytesFromCache + (file == null ? 0 : file.bytesFromCache());
    };
  }

  @Override
  public CustomTaskMetric[] currentMetricsValues() {
    return Arrays.stream(ScanMetric.values())
        .map(metric -> metric.withValue(metric(metric)))
        .toArray(CustomTaskMetric[]::new);
  }

  @Override
  public void close() throws IOException {
    if (namesInputFile) {
      InputFileBlockHolder.unset();
    }
    try (slices) {
      closeFile();
    }
  }

  /** Has a remote store send the first blocks now, though {@link #narrow} may yet rule some out. */
  public void startEarly() throws IOException {
    slices.startEarly(selection);
  }

  /** Lets it leave out rows that joins have no key for. It is called before the first batch. */
  public void narrow(List<Inbox.Delivery> keys) {
    if (!keys.isEmpty() && scan.filtersRows()) {
      selection = selection.and(new AmongJoinKeys(keys, selection.output()));
    }
  }

  /** Serves {@code input_file_name()}, and counts the containers that the driver ruled out. */
  public void serveSparkTask(long skipped) {
    namesInputFile = true;
    containers += skipped;
  }

  private void start(OpenSlices.Open next) {
    slice = next.slice();
    file = next.file();
    if (namesInputFile) {
      InputFileBlockHolder.set(
          scan.location(next.slice()).toUri().toString(), 0, next.slice().bytes());
    }
    checks = next.checks().iterator();
    hidden = next.hidden().getIntIterator();
    cursor.start(next.file(), next.containers());
  }

  private void closeFile() throws IOException {
    DataFileReader open = file;
    if (open != null) {
      bytesRead += open.bytesRead();
      bytesFromCache += open.bytesFromCache();
      file = null;
      open.close();
    }
  }
}
