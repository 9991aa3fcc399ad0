package org.sparkmolap.write;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.spark.TaskContext;
import org.apache.spark.executor.OutputMetrics;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.file.DataFileWriter;
import org.sparkmolap.format.file.WrittenFile;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.DataFile;

/** One task's data files. It starts another for each bucket, and when one is full. */
final class RollingFiles {
  private static final long MAX_FILE_BYTES = 256 << 20;

  /** Keeps the footer small when containers are. */
  private static final int MAX_FILE_CONTAINERS = 1 << 15;

  /** An object store takes a file when it is closed, and the task need not wait for each. */
  private static final int MOST_CLOSING = 4;

  private record OpenFile(String name, int bucket, OutputStream stream, DataFileWriter writer) {}

  private final WriteSpec spec;
  private final Destination destination;
  private final List<String> names = new ArrayList<>();
  private final Deque<Future<?>> closing = new ArrayDeque<>();
  private final List<DataFile> finished = new ArrayList<>();
  private @Nullable OpenFile open;
  private int openContainers;

  RollingFiles(WriteSpec spec, Destination destination) {
    this.spec = spec;
    this.destination = destination;
  }

  /** Writes the rows as one container, and returns the bytes that it took. */
  long write(int bucket, Iterable<InternalRow> rows) throws IOException {
    if (open != null
        && (open.bucket() != bucket
            || open.writer().fileBytes() >= MAX_FILE_BYTES
            || openContainers >= MAX_FILE_CONTAINERS)) {
      finishFile();
    }
    if (open == null) {
      String name = destination.name(TaskContext.get().taskAttemptId(), names.size());
      names.add(name);
      OutputStream stream = new BufferedOutputStream(destination.create(name), 1 << 16);
      open = new OpenFile(name, bucket, stream, newWriter(stream));
      openContainers = 0;
    }
    openContainers++;
    return encode(rows, open.writer());
  }

  /** Returns the bytes that the rows would take as a container, and stores nothing. */
  long measure(Iterable<InternalRow> rows) throws IOException {
    try (DataFileWriter writer = newWriter(OutputStream.nullOutputStream())) {
      return encode(rows, writer);
    }
  }

  List<DataFile> finish() throws IOException {
    finishFile();
    awaitClosing(0);
    OutputMetrics metrics = TaskContext.get().taskMetrics().outputMetrics();
    metrics.setBytesWritten(finished.stream().mapToLong(DataFile::bytes).sum());
    metrics.setRecordsWritten(finished.stream().mapToLong(DataFile::rows).sum());
    return List.copyOf(finished);
  }

  /** Removes every file of this task. */
  void abort() throws IOException {
    try {
      if (open != null) {
        open.writer().close();
        open.stream().close();
      }
    } finally {
      open = null;
      for (Future<?> upload : closing) {
        try {
          Uninterruptibles.getUninterruptibly(upload);
        } catch (
            ExecutionException e) { // The task has failed already, and now the file cannot appear.
        }
      }
      destination.discard(names);
    }
  }

  private DataFileWriter newWriter(OutputStream stream) throws IOException {
    // The format may reorder a container by the dimensions that it is told of.
    boolean keepsOrder = !spec.sortColumns().isEmpty();
    return new DataFileWriter(
        stream, spec.schema(), keepsOrder ? new int[0] : spec.ordinals(spec.axes()));
  }

  private static long encode(Iterable<InternalRow> rows, DataFileWriter writer) throws IOException {
    long before = writer.fileBytes();
    for (InternalRow row : rows) {
      writer.add(row);
    }
    writer.endContainer();
    return writer.fileBytes() - before;
  }

  private void finishFile() throws IOException {
    OpenFile file = open;
    if (file == null) {
      return;
    }
    WrittenFile written = file.writer().finish();
    open = null;
    if (destination.isRemote()) {
      closing.add(
          Requests.start(
              () -> {
                file.stream().close();
                return file.name();
              }));
      awaitClosing(MOST_CLOSING);
    } else {
      file.stream().close();
    }
    finished.add(
        new DataFile(
            file.name(),
            written.rows(),
            written.bytes(),
            written.containers(),
            file.bucket(),
            written.tail(),
            written.summaries()));
  }

  private void awaitClosing(int most) throws IOException {
    while (closing.size() > most) {
      Requests.await(closing.element());
      closing.remove();
    }
  }
}
