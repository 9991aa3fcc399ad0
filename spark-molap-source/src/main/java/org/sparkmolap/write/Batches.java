package org.sparkmolap.write;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Gathers a task's rows into batches, each for one destination. */
final class Batches implements Iterator<Tuple2<Integer, byte[]>> {
  /** A batch ends with the row that takes it past this size. */
  static final int BYTES = 1 << 16;

  /** With many destinations, batches shrink to keep all of them within this. */
  private static final int TOTAL_BYTES = 1 << 23;

  /** Adds a row to one of the buffers, and returns its index. */
  interface Router {
    int route(UnsafeRow row, RowBuffer[] buffers);
  }

  private final Iterator<UnsafeRow> rows;
  private final Router router;
  private final RowBuffer[] buffers;
  private final int batchBytes;
  private int drained;
  private @Nullable Tuple2<Integer, byte[]> ready;

  Batches(Iterator<UnsafeRow> rows, int destinations, Router router) {
    this.rows = rows;
    this.router = router;
    this.buffers = new RowBuffer[destinations];
    this.batchBytes = Math.min(BYTES, TOTAL_BYTES / destinations);
    for (int destination = 0; destination < destinations; destination++) {
      buffers[destination] = new RowBuffer();
    }
  }

  @Override
  public boolean hasNext() {
    while (ready == null && drained == 0 && rows.hasNext()) {
      int destination = router.route(rows.next(), buffers);
      if (buffers[destination].size() > batchBytes) {
        ready = new Tuple2<>(destination, buffers[destination].drain());
      }
    }
    for (; ready == null && drained < buffers.length; drained++) {
      if (buffers[drained].size() > 0) {
        ready = new Tuple2<>(drained, buffers[drained].drain());
      }
    }
    return ready != null;
  }

  @Override
  public Tuple2<Integer, byte[]> next() {
    Tuple2<Integer, byte[]> batch = hasNext() ? ready : null;
    if (batch == null) {
      throw new NoSuchElementException();
    }
    ready = null;
    return batch;
  }
}
