package org.sparkmolap.read;

import com.google.common.io.Closer;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.file.ContainerCursor;
import org.sparkmolap.format.file.DataFileReader;
import org.sparkmolap.format.file.FileInput;
import org.sparkmolap.format.file.ReadAhead;
import org.sparkmolap.read.filter.Condition;
import org.sparkmolap.read.filter.Condition.Constant;
import org.sparkmolap.store.Requests;
import org.sparkmolap.store.StoreClient;
import org.sparkmolap.table.deletion.RowMask;

/**
 * Opens a task's files in turn, and chooses their containers by their bounds. On a remote store it
 * works ahead of the cursor: first on the footers, then on the blocks.
 */
final class OpenSlices implements Closeable {
  private static final int MOST_AHEAD = 16;
  private static final long MOST_TAIL_BYTES = 8 << 20;

  /** So much is read in vain if a filter that comes later rules it all out. */
  private static final long MOST_EARLY_BYTES = 12 << 20;

  /**
   * @param checks for each container, what its bounds leave to check
   * @param hidden the positions of the rows that the slice's mask hides
   */
  record Open(
      FileSlice slice,
      DataFileReader file,
      int[] containers,
      List<Condition> checks,
      RoaringBitmap hidden) {}

  /** A file whose footer has been asked for. */
  private static final class Asked {
    private final FileSlice slice;
    private final FileInput input;
    private final Future<RoaringBitmap> hidden;
    private @Nullable DataFileReader file;
    private boolean blocksRequested;

    Asked(FileSlice slice, FileInput input, Future<RoaringBitmap> hidden) {
      this.hidden = hidden;
      this.slice = slice;
      this.input = input;
    }

    FileSlice slice() {
      return slice;
    }

    DataFileReader file() throws IOException {
      if (file == null) {
        file = DataFileReader.open(input);
        file.requireShape(slice.rows(), slice.containers());
      }
      return file;
    }
  }

  private final ContainerScan scan;
  private final ContainerCursor cursor;
  private final StoreClient store;
  private final Iterator<FileSlice> waiting;
  private final Deque<Asked> asked = new ArrayDeque<>();
  private final Deque<Open> opened = new ArrayDeque<>();
  private final @Nullable ReadAhead readAhead;

  OpenSlices(ContainerScan scan, List<FileSlice> slices, ContainerCursor cursor) {
    this.scan = scan;
    this.cursor = cursor;
    this.store = scan.store();
    this.waiting = slices.iterator();
    this.readAhead = store.isRemote() ? new ReadAhead(cursor) : null;
    ask();
  }

  /**
   * Requests the blocks of the first files, if they are whole and those are few. The selection may
   * become narrower before {@link #next} is called.
   */
  void startEarly(Selection selection) throws IOException {
    long bytes = 0;
    for (Asked next : asked) {
      if (readAhead == null || !next.slice.isWhole()) {
        return;
      }
      try {
        int[] containers = choose(next, selection).containers();
        bytes += readAhead.wantedBytes(next.file(), containers);
        if (bytes > MOST_EARLY_BYTES) {
          return;
        }
        readAhead.add(next.file(), containers);
        next.blocksRequested = true;
      } catch (IOException | UnreadableFileException e) {
        scan.reportUnreadable(next.slice);
        throw e;
      }
    }
  }

  /** The next file, which the caller closes; null at the end. */
  @Nullable Open next(Selection selection) throws IOException {
    while (!asked.isEmpty()
        && (opened.isEmpty()
            || (readAhead != null
                && readAhead.wantsMore()
                && tailBytes(opened.stream().map(Open::slice)) < MOST_TAIL_BYTES
                && opened.size() < MOST_AHEAD))) {
      Asked next = asked.element();
      try {
        open(next, selection);
      } catch (IOException | UnreadableFileException e) {
        scan.reportUnreadable(next.slice());
        throw e;
      }
      asked.remove();
      ask();
    }
    return opened.poll();
  }

  /** Is told whenever the cursor has moved to another container. */
  void cursorMoved() throws IOException {
    if (readAhead != null) {
      readAhead.reach(cursor);
    }
  }

  @Override
  public void close() throws IOException {
    if (readAhead != null) {
      readAhead.close();
    }
    try (Closer all = Closer.create()) {
      asked.forEach(one -> all.register(one.input));
      opened.forEach(one -> all.register(one.file()));
    }
  }

  private void ask() {
    while (waiting.hasNext()
        && (asked.isEmpty()
            || (store.isRemote()
                && asked.size() < MOST_AHEAD
                && tailBytes(asked.stream().map(Asked::slice)) < MOST_TAIL_BYTES))) {
      FileSlice slice = waiting.next();
      asked.add(new Asked(slice, scan.input(store, slice), askForMask(slice)));
    }
  }

  private Future<RoaringBitmap> askForMask(FileSlice slice) {
    RowMask mask = slice.mask();
    if (mask == null) {
      return CompletableFuture.completedFuture(new RoaringBitmap());
    }
    Callable<RoaringBitmap> read = () -> mask.read(store, scan.root(), slice.rows());
    if (store.isRemote()) {
      return Requests.start(read);
    }
    FutureTask<RoaringBitmap> now = new FutureTask<>(read);
    now.run();
    return now;
  }

  private static long tailBytes(Stream<FileSlice> slices) {
    return slices.mapToLong(slice -> FileInput.firstRead(slice.bytes(), slice.tail())).sum();
  }

  private void open(Asked next, Selection selection) throws IOException {
    Open open = choose(next, selection);
    if (readAhead != null && !next.blocksRequested) {
      readAhead.add(open.file(), open.containers());
    }
    opened.add(open);
  }

  private static Open choose(Asked asked, Selection selection) throws IOException {
    FileSlice slice = asked.slice;
    DataFileReader file = asked.file();
    RoaringBitmap hidden = Requests.await(asked.hidden);
    int[] matching = new int[slice.containers()];
    List<Condition> left = new ArrayList<>();
    for (int container = 0; container < matching.length; container++) {
      int at = container;
      Condition check =
          selection.condition().given(slot -> file.summary(selection.slots().get(slot), at));
      long first = file.firstRow(container);
      if (check != Constant.NEVER
          && (hidden.isEmpty() || !hidden.contains(first, first + file.rows(container)))) {
        matching[left.size()] = container;
        left.add(check);
      }
    }
    int from = (int) ((long) left.size() * slice.from() / Math.max(1, matching.length));
    int to = (int) ((long) left.size() * slice.to() / Math.max(1, matching.length));
    return new Open(
        slice, file, Arrays.copyOfRange(matching, from, to), left.subList(from, to), hidden);
  }
}
