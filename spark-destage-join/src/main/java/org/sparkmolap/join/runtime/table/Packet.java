package org.sparkmolap.join.runtime.table;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.MemoryPlan;
import org.sparkmolap.join.runtime.disk.DestagedPacket;
import org.sparkmolap.join.runtime.memory.Page;
import org.sparkmolap.join.runtime.memory.PageTable;
import org.sparkmolap.join.runtime.memory.Records;

/** The rows of a table that hash alike: resident in pages of their own, or destaged. */
final class Packet {
  private static final int FIRST_PAGE_BYTES = 512;

  private final Deque<Page> pages = new ArrayDeque<>();

  /** The page that is being filled. */
  @Nullable Page last;

  /** Null while the packet is resident. */
  @Nullable DestagedPacket destaged;

  /** The rows in its pages, until they are swept. */
  long rows;

  private long bytes;

  Iterable<Page> pages() {
    return pages;
  }

  /** The size of the pages. */
  long bytes() {
    return bytes;
  }

  /** Pages grow with the packet, so that a small one wastes little. */
  int nextPageBytes(int rowBytes) {
    int usual = (int) MemoryPlan.clamp(bytes / 4, FIRST_PAGE_BYTES, PageTable.MAX_PAGE_BYTES);
    return Math.max(usual & -Long.BYTES, Records.HEADER_BYTES + rowBytes);
  }

  void addPage(Page page) {
    pages.add(page);
    last = page;
    bytes += page.memory.size();
  }

  /** Hands one page over to the caller, who must free it. */
  @Nullable Page takePage() {
    Page page = pages.poll();
    last = null;
    bytes -= page == null ? 0 : page.memory.size();
    return page;
  }
}
