package org.sparkmolap.write;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.partition.ChunkOrder;
import org.sparkmolap.table.DataFile;

/** Writes rows that are not shuffled. Without a grid, it fits one of its own to its first rows. */
final class PartitionWriter implements AutoCloseable {
  private static final int HEAD_BYTES = 16 << 20;

  private final WriteSpec spec;
  private final Destination destination;
  private final RowBuffer scratch = new RowBuffer();
  private final UnsafeRow tagged;
  private final RowBuffer head = new RowBuffer();
  private @Nullable Started started;
  private long arrival;

  private record Started(RowKeys keys, RegionWriter writer) {}

  PartitionWriter(WriteSpec spec, @Nullable ChunkOrder grid, Destination destination)
      throws IOException {
    this.spec = spec;
    this.destination = destination;
    this.tagged = new UnsafeRow(spec.rowFields());
    if (grid != null || spec.axes().isEmpty()) {
      this.started = start(spec, grid, destination);
    }
  }

  void add(UnsafeRow row) throws IOException {
    if (started == null) {
      head.add(row);
      if (head.size() >= HEAD_BYTES) {
        startFromHead();
      }
      return;
    }
    scratch.dropBefore(scratch.size());
    scratch.addTagged(row, started.keys().key(row, started.keys().position(row)), arrival++);
    started.writer().add(scratch.read(0, tagged));
  }

  List<DataFile> finish() throws IOException {
    if (started == null && head.size() == 0) {
      return List.of();
    }
    return (started == null ? startFromHead() : started).writer().finish();
  }

  /** Removes the files unless they were finished. */
  @Override
  public void close() throws IOException {
    if (started != null) {
      started.writer().close();
    }
  }

  private Started startFromHead() throws IOException {
    byte[] batch = head.drain();
    StructType columns = Sample.columns(spec.schema(), spec.axes());
    Reservoir reservoir =
        Reservoir.of(
            RowBuffer.rows(batch, spec.rowFields()),
            spec.ordinals(spec.axes()),
            Sample.types(columns),
            Sample.ROWS,
            0);
    // Nothing tells how many rows will follow a full head, so the grid leaves room for many.
    long expected = batch.length < HEAD_BYTES ? batch.length : 16L * batch.length;
    Sample sample = Sample.merge(columns, List.of(reservoir)).withBytes(expected);
    Started begun = start(spec, sample.fitGrid(spec), destination);
    started = begun;
    for (Iterator<UnsafeRow> rows = RowBuffer.rows(batch, spec.rowFields()); rows.hasNext(); ) {
      add(rows.next());
    }
    return begun;
  }

  private static Started start(WriteSpec spec, @Nullable ChunkOrder grid, Destination destination)
      throws IOException {
    RowKeys keys = new RowKeys(spec, grid);
    return new Started(keys, new RegionWriter(spec, keys, destination));
  }
}
