package org.sparkmolap.join.runtime.table;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.JoinContext;
import org.sparkmolap.join.runtime.WordHash;
import org.sparkmolap.join.runtime.disk.DestagedPacket;
import org.sparkmolap.join.runtime.disk.Destager;
import org.sparkmolap.join.runtime.memory.JoinMemory;
import org.sparkmolap.join.runtime.memory.Page;
import org.sparkmolap.join.runtime.memory.PageTable;
import org.sparkmolap.join.runtime.memory.RecordScan;
import org.sparkmolap.join.runtime.memory.RecordSink;
import org.sparkmolap.join.runtime.memory.Records;

/**
 * Holds a table's rows in packets, and moves packets to disk.
 *
 * <p>It starts as a single packet, which is split once it is large or must be destaged.
 */
public final class PacketStore implements RecordSink {
  /** Up to 2^10 adjacent words share a packet, so that ordered input touches few pages at once. */
  public static final int MOST_RUN_BITS = 10;

  /** The words must still make this many runs, for packets of about even sizes. */
  private static final int LEAST_RUNS = 1 << 12;

  private final JoinContext context;
  private final JoinMemory memory;
  private final PageTable pages;
  private final MatchCursor cursor;
  private final long seed;
  private final boolean mustFit;
  private Packet[] packets = {new Packet()};
  private @Nullable Destager disk;
  private boolean probeEnded;

  /** Null in a later round, which may be there to take one heavy run apart. */
  private final @Nullable WordRange words;

  private int runBits;

  /** A destaged page that was kept because the cursor's row lies in it. */
  private @Nullable Page lingering;

  /**
   * @param mustFit whether its memory was reserved beforehand, so that it never destages to grow
   */
  PacketStore(
      JoinContext context,
      PageTable pages,
      MatchCursor cursor,
      long seed,
      @Nullable WordRange words,
      boolean mustFit) {
    this.words = words;
    this.context = context;
    this.memory = context.memory();
    this.pages = pages;
    this.cursor = cursor;
    this.seed = seed;
    this.mustFit = mustFit;
  }

  Packet[] packets() {
    return packets;
  }

  /** Null until a packet is destaged. */
  @Nullable Destager disk() {
    return disk;
  }

  Packet packetOf(long word) {
    return packets[placeOf(word)];
  }

  int placeOf(long word) {
    return packets.length == 1
        ? 0
        : WordHash.scale(WordHash.of(word >> runBits, seed), packets.length);
  }

  @Override
  public void append(long word, int flags, @Nullable Object rowBase, long rowAt, int rowBytes) {
    Packet packet = packetOf(word);
    Page page = packet.last;
    while (page == null || !page.fits(rowBytes)) {
      if (packet.destaged != null) {
        openDisk().remember(word);
        packet.destaged.held().append(word, flags, rowBase, rowAt, rowBytes);
        return;
      }
      growOrMakeRoom(packet, rowBytes);
      packet = packetOf(word);
      page = packet.last;
    }
    page.append(word, flags, rowBase, rowAt, rowBytes);
    packet.rows++;
  }

  private void growOrMakeRoom(Packet packet, int rowBytes) {
    int bytes = packet.nextPageBytes(rowBytes);
    if (packets.length == 1 && packet.bytes() > context.plan().splitBytes()) {
      split();
    } else if (!destageToReserve(bytes)) {
      packet.addPage(pages.allocate(bytes));
    }
  }

  /**
   * Reserves memory or else destages a packet. Returns whether it destaged, in which case the
   * caller should work out again what it needs.
   */
  boolean destageToReserve(long bytes) {
    if (memory.reserve(bytes) || mustFit || memory.held() <= context.plan().floorBytes()) {
      return false;
    }
    int largest = largest();
    if (largest >= 0) {
      destage(largest);
    }
    return largest >= 0;
  }

  /** Spreads the single packet over the full number. */
  void split() {
    Packet whole = packets[0];
    packets = newPackets();
    moveRows(whole);
  }

  /**
   * The place of the largest packet that has pages, or -1. The largest, because it frees the most
   * and leaves the most packets to join at once.
   */
  int largest() {
    int largest = -1;
    long most = 0;
    for (int i = 0; i < packets.length; i++) {
      if (packets[i].bytes() > most) {
        largest = i;
        most = packets[i].bytes();
      }
    }
    return largest;
  }

  /** Writes a packet to disk. The single packet goes as the full number of packets. */
  void destage(int place) {
    Packet packet = packets[place];
    if (packets.length == 1) {
      packets = newPackets();
      destageEmptyPackets();
    } else {
      packet.destaged = openDisk().newPacket();
    }
    moveRows(packet);
  }

  void destageEmptyPackets() {
    for (Packet packet : packets) {
      if (packet.destaged == null && packet.bytes() == 0) {
        packet.destaged = openDisk().newPacket();
      }
    }
  }

  /** Saves the rows that the cursor has yet to reach, if they are in the packet at this place. */
  void evacuateCursorFrom(int place) {
    if (cursor.hasResidentRowsAhead() && packetOf(cursor.word()) == packets[place]) {
      cursor.evacuate(openDisk().newRun(), this);
    }
  }

  void endProbe() {
    probeEnded = true;
    if (disk != null) {
      disk.dropFilter();
    }
  }

  /** Writes all that is buffered, and returns the destaged packets. */
  List<DestagedPacket> flush() {
    return disk == null ? List.of() : disk.finish();
  }

  void close() {
    pages.freeAll();
    packets = new Packet[0];
    lingering = null;
    if (disk != null) {
      disk.close();
      disk = null;
    }
  }

  private Destager openDisk() {
    if (disk == null) {
      disk = new Destager(context, !probeEnded);
    }
    return disk;
  }

  private Packet[] newPackets() {
    if (words != null && words.count() > 0) {
      long longestRun = Long.divideUnsigned(words.span(), LEAST_RUNS);
      runBits = Math.min(MOST_RUN_BITS, Long.SIZE - 1 - Long.numberOfLeadingZeros(longestRun | 1));
    }
    return Stream.generate(Packet::new).limit(context.plan().packets()).toArray(Packet[]::new);
  }

  /** Empties a packet into the packets to which its rows now belong. */
  private void moveRows(Packet packet) {
    packet.rows = 0;
    RecordScan record = new RecordScan();
    for (Page page = packet.takePage(); page != null; page = packet.takePage()) {
      for (record.open(page); record.next(); ) {
        if (!record.has(Records.MOVED)) {
          record.copyTo(this);
        }
      }
      if (!cursor.pins(page)) {
        pages.free(page);
      } else {
        if (lingering != null) {
          pages.free(lingering);
        }
        lingering = page;
      }
    }
  }
}
