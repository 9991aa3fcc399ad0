package org.sparkmolap.join.runtime.table;

import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.spark.unsafe.Platform;
import org.sparkmolap.join.runtime.memory.Page;
import org.sparkmolap.join.runtime.memory.PageTable;
import org.sparkmolap.join.runtime.memory.RecordScan;

/**
 * Brings into the processor's cache what a block of rows will look up. Row by row, each look-up
 * would wait for memory twice. Here no load depends on the row before, so the waits overlap.
 */
public final class Prefetch implements Consumer<RecordScan> {
  /** A smaller table is in the cache anyway. */
  private static final long LEAST_ROWS = 1 << 13;

  private static final int CACHE_LINE = 64;

  private final BuildTable table;
  private int[] references = {};

  @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the loads.
  private long unused;

  public Prefetch(BuildTable table) {
    this.table = table;
  }

  @Override
  public void accept(RecordScan block) {
    // An index may still refer to the pages of a packet that has been destaged since.
    if (table.words().count() < LEAST_ROWS || !table.isResident()) {
      return;
    }
    int count = 0;
    while (block.next()) {
      if (count == references.length) {
        references = Arrays.copyOf(references, 2 * count + 64);
      }
      references[count++] = table.peek(block.word());
    }
    int found = 0;
    for (int i = 0; i < count; i++) {
      references[found] = references[i];
      found += references[i] == 0 ? 0 : 1;
    }
    long loaded = 0;
    for (int i = 0; i < found; i++) {
      Page page = table.pages().page(references[i]);
      long at = PageTable.address(page, references[i]);
      long nextLine = Math.min(at + CACHE_LINE, page.start + page.used() - 1);
      loaded += Platform.getByte(page.base, at) + Platform.getByte(page.base, nextLine);
    }
    unused = loaded;
  }
}
