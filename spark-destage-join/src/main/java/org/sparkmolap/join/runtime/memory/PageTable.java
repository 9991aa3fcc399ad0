package org.sparkmolap.join.runtime.memory;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Numbers the pages of one table, so that a positive {@code int} can refer to a record.
 *
 * <p>Spark's own page table is not used: it has 8,192 entries for a whole task, which forces large
 * pages, and packets need many small ones.
 */
public final class PageTable {
  /** Only a page that holds a single oversized record is larger. */
  public static final int MAX_PAGE_BYTES = 1 << 16;

  /** Half of what references can address, which leaves numbers for the small pages. */
  public static final long MAX_BYTES = 8L << 30;

  private static final int OFFSET_BITS = 13;
  private static final int OFFSET_MASK = (1 << OFFSET_BITS) - 1;

  private final JoinMemory memory;
  private final BitSet taken = new BitSet();
  private Page[] pages = new Page[8];

  public PageTable(JoinMemory memory) {
    this.memory = memory;
  }

  static int reference(Page page, long at) {
    return page.number << OFFSET_BITS | (int) (at - page.start) >>> 3;
  }

  public static long address(Page page, int reference) {
    return page.start + ((reference & OFFSET_MASK) << 3);
  }

  public static boolean holds(Page page, int reference) {
    return page.number == reference >>> OFFSET_BITS;
  }

  public Page page(int reference) {
    return pages[reference >>> OFFSET_BITS];
  }

  public Page allocate(int bytes) {
    // Number 0 stays unused, so that reference 0 can end a chain.
    int number = taken.nextClearBit(1);
    if (number == pages.length) {
      pages = Arrays.copyOf(pages, number * 2);
    }
    pages[number] = new Page(memory.allocate(bytes), number);
    taken.set(number);
    return pages[number];
  }

  public void free(Page page) {
    taken.clear(page.number);
    pages[page.number] = null;
    memory.free(page.memory);
  }

  public void freeAll() {
    for (int number = taken.nextSetBit(0); number >= 0; number = taken.nextSetBit(number)) {
      free(pages[number]);
    }
  }
}
