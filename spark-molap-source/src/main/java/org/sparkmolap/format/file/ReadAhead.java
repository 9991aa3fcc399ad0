package org.sparkmolap.format.file;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.sparkmolap.base.spill.HeapReservation;
import org.sparkmolap.store.Requests;

/**
 * Brings a cursor's blocks from a remote store in few requests, while it decodes earlier ones. It
 * cuts the wanted containers into <em>windows</em>, at the ends of stripes where it can, and reads
 * all ranges of a window side by side.
 */
public final class ReadAhead implements AutoCloseable {
  /** A whole stripe, which ends with the container that fills it. */
  private static final long MOST_WINDOW_BYTES = DataFileWriter.STRIPE_BYTES / 4 * 5;

  private static final long MOST_RANGE_BYTES = MOST_WINDOW_BYTES / 2;

  /** Unwanted bytes that arrive in less time than another request takes. */
  private static final long MOST_GAP_BYTES = 2 << 20;

  private static final int MOST_WINDOWS = 16;

  /**
   * @param last the last container that it serves
   */
  private record Window(DataFileReader file, int last, List<Range> ranges, long bytes) {}

  private record Requested(Window window, Future<List<byte[]>> data) {}

  private final List<StreamId> streams;
  private final HeapReservation memory = new HeapReservation();
  private final long budget = Math.min(2 * MOST_WINDOW_BYTES, memory.limit());
  private final Deque<Window> planned = new ArrayDeque<>();
  private final Deque<Requested> requested = new ArrayDeque<>();
  private long requestedBytes;

  /** Whether the first requested window has arrived, and its file has it. */
  private boolean inUse;

  public ReadAhead(ContainerCursor cursor) {
    this.streams = cursor.streams();
  }

  /** Whether there is room for the blocks of a further file. */
  public boolean wantsMore() {
    return planned.isEmpty() && requested.size() < MOST_WINDOWS && requestedBytes < budget / 2;
  }

  /**
   * The cursor will visit these ascending containers, or some of them, after all that were added
   * before.
   */
  public void add(DataFileReader file, int[] containers) throws IOException {
    List<StreamIndex> indexes = indexes(file);
    // One window is decoded while the next arrives.
    long room = memory.resize(Math.min(budget, requestedBytes + 2 * file.input().length()));
    long most = Math.max(HeapReservation.FREE_BYTES, room) / 2;
    for (int from = 0, to; from < containers.length; from = to) {
      to = endOfWindow(indexes, containers, from, most);
      planned.add(window(file, indexes, Arrays.copyOfRange(containers, from, to), most));
    }
    request();
  }

  /** The bytes of the cursor's blocks in these containers. */
  public long wantedBytes(DataFileReader file, int[] containers) throws IOException {
    List<StreamIndex> indexes = indexes(file);
    return IntStream.of(containers).mapToLong(container -> wantedBytes(indexes, container)).sum();
  }

  /** Waits for the blocks of the container to which the cursor has moved. */
  public void reach(ContainerCursor cursor) throws IOException {
    while (true) {
      Window first = requested.element().window();
      if (first.file().equals(cursor.file()) && cursor.container() <= first.last()) {
        break;
      }
      first.file().input().use(new TreeMap<>());
      requested.remove();
      requestedBytes -= first.bytes();
      inUse = false;
      request();
    }
    if (!inUse) {
      Requested first = requested.element();
      List<byte[]> arrays = Requests.await(first.data());
      NavigableMap<Long, byte[]> byOffset = new TreeMap<>();
      for (int i = 0; i < arrays.size(); i++) {
        byOffset.put(first.window().ranges().get(i).start(), arrays.get(i));
      }
      cursor.file().input().use(byOffset);
      inUse = true;
    }
  }

  @Override
  public void close() {

    requested.clear();
    planned.clear();
    memory.close();
  }

  /** The window that the cursor needs next is requested whatever memory there is. */
  private void request() {
    while (!planned.isEmpty() && requested.size() < MOST_WINDOWS) {
      Window next = planned.element();
      long total = requestedBytes + next.bytes();
      if (memory.resize(Math.min(total, budget)) < total && !requested.isEmpty()) {
        break;
      }
      planned.remove();
      requested.add(
          new Requested(
              next,
              next.ranges().isEmpty()
                  ? CompletableFuture.completedFuture(List.of())
                  : next.file().input().request(next.ranges())));
      requestedBytes = total;
    }
    memory.resize(requestedBytes);
  }

  private List<StreamIndex> indexes(DataFileReader file) throws IOException {
    List<StreamIndex> indexes = new ArrayList<>();
    for (StreamId id : streams) {
      Footer.Stream stream = file.footer().streams().get(id);
      if (stream != null) {
        indexes.add(file.index(id, stream));
      }
    }
    return indexes;
  }

  private static int endOfWindow(List<StreamIndex> indexes, int[] containers, int from, long most) {
    int lastBorder = from;
    long bytes = wantedBytes(indexes, containers[from]);
    for (int to = from + 1; to < containers.length; to++) {
      if (inDifferentStripes(indexes, containers[to - 1], containers[to])) {
        lastBorder = to;
      }
      bytes += wantedBytes(indexes, containers[to]);
      if (bytes > most) {
        return lastBorder > from ? lastBorder : to;
      }
    }
    return containers.length;
  }

  /** Within a stripe, each block of a stream starts where the one before ends. */
  private static boolean inDifferentStripes(List<StreamIndex> indexes, int first, int second) {
    for (int container = first; container < second && !indexes.isEmpty(); container++) {
      if (indexes.get(0).block(container).end() != indexes.get(0).block(container + 1).offset()) {
        return true;
      }
    }
    return false;
  }

  private static long wantedBytes(List<StreamIndex> indexes, int container) {
    long bytes = 0;
    for (StreamIndex index : indexes) {
      bytes += index.block(container).length();
    }
    return bytes;
  }

  /** It bridges the widest gaps with which the window still fits. */
  private static Window window(
      DataFileReader file, List<StreamIndex> indexes, int[] containers, long most) {
    List<Range> blocks = new ArrayList<>();
    for (StreamIndex index : indexes) {
      for (int container : containers) {
        Extent block = index.block(container);
        file.input().requireWithin(block);
        if (block.length() > 0 && !file.input().holds(block)) {
          blocks.add(new Range(block.offset(), block.end()));
        }
      }
    }
    blocks.sort(Comparator.comparingLong(Range::start));
    for (long gap = MOST_GAP_BYTES; ; gap /= 4) {
      List<Range> ranges = Range.merged(blocks, gap, MOST_RANGE_BYTES);
      long bytes = ranges.stream().mapToLong(Range::length).sum();
      if (bytes <= most || gap == 0) {
        return new Window(file, containers[containers.length - 1], ranges, bytes);
      }
    }
  }
}
