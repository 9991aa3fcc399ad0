package org.sparkmolap.join.runtime.table;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.JoinContext;
import org.sparkmolap.join.runtime.WordHash;
import org.sparkmolap.join.runtime.disk.DestagedPacket;
import org.sparkmolap.join.runtime.disk.Destager;
import org.sparkmolap.join.runtime.disk.Run;
import org.sparkmolap.join.runtime.disk.RunReader;
import org.sparkmolap.join.runtime.memory.JoinMemory;
import org.sparkmolap.join.runtime.memory.Page;
import org.sparkmolap.join.runtime.memory.PageTable;
import org.sparkmolap.join.runtime.memory.RecordScan;
import org.sparkmolap.join.runtime.memory.Records;

/**
 * The hash table of one round of a join. It is filled, sealed, probed and swept in that order, and
 * can give memory back at any time.
 */
public final class BuildTable {
  /** What {@link #find} returns for a word whose partners, if it has any, are on disk. */
  public static final int DESTAGED = -1;

  private final JoinMemory memory;
  private final PageTable pages;
  private final PacketStore store;
  private final MatchCursor cursor;
  private final WordRange words = new WordRange();
  private final long seed;
  private final Use use;
  private long lastWord;
  private long keylessRows;

  // Once sealed, it has either a dense index or a directory for each resident packet.
  private @Nullable DenseIndex dense;
  private @Nullable HashDirectory[] directories = new HashDirectory[1];

  private final RecordScan swept = new RecordScan();
  private @Nullable Page sweptPage;
  private int sweptPackets;

  /** What probing does with the rows that it finds. */
  public enum Use {
    /** It returns them, so other operators run, and may ask for memory, amid a chain. */
    PAIRS,
    /** It tests or marks them. */
    ROWS,
    /** It only asks whether there are any. */
    KEYS
  }

  public BuildTable(JoinContext context, int number, int fields, Use use, boolean mustFit) {
    this.memory = context.memory();
    this.pages = new PageTable(memory);
    this.cursor = new MatchCursor(pages, fields);
    this.seed = WordHash.seed(number);
    this.store = new PacketStore(context, pages, cursor, seed, number == 0 ? words : null, mustFit);
    this.use = use;
  }

  public void add(long word, UnsafeRow row) {
    words.include(word);
    store.append(word, 0, row);
  }

  /** Adds a row of a join that keeps only keys. */
  public void addKey(long word) {
    if (word != lastWord || words.count() == 0) {
      lastWord = word;
      words.include(word);
      store.append(word, 0, null, 0, 0);
    }
  }

  /** Adds a row whose key is NULL, for a join that returns it although it matches nothing. */
  public void addKeyless(UnsafeRow row) {
    store.append(keylessRows++, Records.KEYLESS, row);
  }

  /** Fills the table from disk. */
  public void load(List<Run> runs, boolean split) {
    if (split) {
      store.split();
    }
    RunReader reader = new RunReader(runs);
    for (RecordScan record = reader.record(); reader.next(); ) {
      if (!record.has(Records.KEYLESS)) {
        words.include(record.word());
      }
      record.copyTo(store);
    }
  }

  /** Indexes the resident rows. No more can be added. */
  public void seal() {
    boolean destaged;
    do {
      destaged = store.destageToReserve(indexBytes());
    } while (destaged);
    Packet[] packets = store.packets();
    if (DenseIndex.suits(packets, words)) {
      dense = new DenseIndex(memory, packets, words, keepsOnlyKeys());
    } else {
      buildDirectories(packets);
    }
    store.flush();
    memory.trim();
  }

  private long indexBytes() {
    Packet[] packets = store.packets();
    return DenseIndex.suits(packets, words)
        ? DenseIndex.bytes(packets, words, keepsOnlyKeys())
        : Arrays.stream(packets)
            .filter(packet -> packet.destaged == null)
            .mapToLong(HashDirectory::bytes)
            .sum();
  }

  private void buildDirectories(Packet[] packets) {
    directories = new HashDirectory[packets.length];
    for (int i = 0; i < packets.length; i++) {
      if (packets[i].destaged == null) {
        directories[i] = new HashDirectory(memory, pages, packets[i], seed);
      }
    }
  }

  /** Takes the rows of a table. The row is reused. */
  public interface RowVisitor {
    void visit(long word, UnsafeRow row);
  }

  /** Whether no packet has been destaged. */
  public boolean isResident() {
    return store.disk() == null;
  }

  public WordRange words() {
    return words;
  }

  /** Shows each resident row whose key is not NULL. */
  public void forEachRow(RowVisitor visitor) {
    UnsafeRow row = new UnsafeRow(cursor.row().numFields());
    RecordScan record = new RecordScan();
    for (Packet packet : store.packets()) {
      for (Page page : packet.pages()) {
        for (record.open(page); record.next(); ) {
          if (!record.has(Records.KEYLESS)) {
            record.point(row);
            visitor.visit(record.word(), row);
          }
        }
      }
    }
  }

  public boolean hasNoKeys() {
    return words.count() == 0;
  }

  public boolean keepsOnlyKeys() {
    return use == Use.KEYS;
  }

  public MatchCursor cursor() {
    return cursor;
  }

  /** 0 if no row has this word, {@link #DESTAGED}, or else where to open the cursor. */
  public int find(long word) {
    DenseIndex index = dense;
    if (index != null) {
      boolean destaged = store.disk() != null && store.packetOf(word).destaged != null;
      return destaged ? findDestaged(word) : index.find(word);
    }
    HashDirectory directory = directoryOf(word);
    return directory != null ? directory.find(word) : findDestaged(word);
  }

  /** The record that a look-up of this word most likely reads, or 0. It changes nothing. */
  int peek(long word) {
    if (dense != null) {
      return keepsOnlyKeys() ? 0 : dense.find(word);
    }
    HashDirectory directory = directoryOf(word);
    return directory == null ? 0 : directory.guess(word);
  }

  /** A table that was sealed in one piece keeps one place, even if it is destaged as many. */
  private @Nullable HashDirectory directoryOf(long word) {
    return directories[directories.length == 1 ? 0 : store.placeOf(word)];
  }

  PageTable pages() {
    return pages;
  }

  private int findDestaged(long word) {
    return Objects.requireNonNull(store.disk()).rulesOut(word) ? 0 : DESTAGED;
  }

  /** Puts aside a probe row for which {@link #find} has returned {@link #DESTAGED}. */
  public void defer(long word, int flags, UnsafeRow row) {
    Objects.requireNonNull(store.packetOf(word).destaged).streamed().append(word, flags, row);
  }

  /** Destages packets, largest first, until the join holds no more than this. */
  public void shrinkTo(long bytes) {
    while (memory.held() > bytes) {
      int largest = store.largest();
      if (largest < 0) {
        giveUpTheRest(bytes);
        break;
      }
      if (use == Use.PAIRS) {
        store.evacuateCursorFrom(largest);
      }
      store.destage(largest);
      if (largest < directories.length) {
        freeDirectory(largest);
      }
    }
  }

  /** With no row left in memory, the dense index is of no use and the filter only spares writes. */
  private void giveUpTheRest(long bytes) {
    Destager disk = store.disk();
    if (disk == null) {
      return;
    }
    if (dense != null) {
      store.destageEmptyPackets();
      freeIndex();
    }
    if (memory.held() > bytes) {
      disk.dropFilter();
    }
  }

  /** No more probe rows will come. */
  public void endProbe() {
    freeIndex();
    store.endProbe();
  }

  /** Steps to the next resident row, and frees those before it. Null after the last. */
  public @Nullable RecordScan sweep() {
    while (!swept.next()) {
      if (sweptPage != null) {
        pages.free(sweptPage);
        sweptPage = null;
      }
      if (sweptPackets == store.packets().length) {
        return null;
      }
      sweptPage = store.packets()[sweptPackets].takePage();
      if (sweptPage == null) {
        sweptPackets++;
      } else {
        swept.open(sweptPage);
      }
    }
    return swept;
  }

  /** The packets that are left to join. Their file lasts until {@link #close}, unless retained. */
  public List<DestagedPacket> destagedPackets() {
    return store.flush();
  }

  public void close() {
    freeIndex();
    store.close();
  }

  private void freeIndex() {
    if (dense != null) {
      memory.free(dense.memory());
      dense = null;
    }
    for (int i = 0; i < directories.length; i++) {
      freeDirectory(i);
    }
  }

  private void freeDirectory(int place) {
    HashDirectory directory = directories[place];
    if (directory != null) {
      memory.free(directory.memory());
      directories[place] = null;
    }
  }
}
