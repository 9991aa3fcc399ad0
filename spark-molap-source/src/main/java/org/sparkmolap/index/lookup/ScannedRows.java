package org.sparkmolap.index.lookup;

import com.google.common.collect.AbstractIterator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.read.ContainerReader;
import org.sparkmolap.read.ScanMetric;

/** The rows of a reader that pass a test. Each is valid until the next is asked for. */
final class ScannedRows extends AbstractIterator<InternalRow> implements AutoCloseable {
  private final ContainerReader reader;
  private final Predicate<InternalRow> test;
  private final ObjLongConsumer<ScanMetric> meter;
  private int position;
  private int count;

  /**
   * @param meter is told on closing what was read
   */
  ScannedRows(
      ContainerReader reader, Predicate<InternalRow> test, ObjLongConsumer<ScanMetric> meter) {
    this.reader = reader;
    this.test = test;
    this.meter = meter;
  }

  @Override
  protected @Nullable InternalRow computeNext() {
    while (position < count || nextBatch()) {
      InternalRow row = reader.get().getRow(position++);
      if (test.test(row)) {
        return row;
      }
    }
    return endOfData();
  }

  @Override
  public void close() {
    meter.accept(ScanMetric.CONTAINERS_READ, reader.metric(ScanMetric.CONTAINERS_READ));
    meter.accept(ScanMetric.BYTES_READ, reader.metric(ScanMetric.BYTES_READ));
    try {
      reader.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  private boolean nextBatch() {
    try {
      position = 0;
      count = reader.next() ? reader.get().numRows() : 0;
      return count > 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }
}
