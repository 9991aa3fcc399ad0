package org.sparkmolap.join.runtime.table;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.disk.Run;
import org.sparkmolap.join.runtime.disk.RunReader;
import org.sparkmolap.join.runtime.memory.Page;
import org.sparkmolap.join.runtime.memory.PageTable;
import org.sparkmolap.join.runtime.memory.RecordSink;
import org.sparkmolap.join.runtime.memory.Records;

/**
 * Steps through the table's rows that have one word.
 *
 * <p>Another operator may ask for memory while it handles one of these rows. Then the page of that
 * row stays where it is, and the rows still to come are {@linkplain #evacuate moved to disk}, from
 * where the cursor goes on. So even a key that fills the whole table can be given up at once.
 */
public final class MatchCursor {
  private final PageTable pages;
  private final UnsafeRow row;
  private long word;
  private int current;
  private int following;

  private @Nullable Evacuated evacuated;

  /** The rest of a chain on disk. Each row rejoins its packet once the cursor has passed it. */
  private static final class Evacuated {
    private final RunReader rest;
    private final RecordSink packet;
    private boolean started;

    Evacuated(Run rest, RecordSink packet) {
      this.rest = new RunReader(List.of(rest));
      this.packet = packet;
    }

    boolean next() {
      if (started) {
        rest.record().copyTo(packet);
      }
      started = true;
      return rest.next();
    }
  }

  MatchCursor(PageTable pages, int fields) {
    this.pages = pages;
    this.row = new UnsafeRow(fields);
  }

  /** Always the same object, which points at the current row. */
  public UnsafeRow row() {
    return row;
  }

  /**
   * @param first what {@link BuildTable#find} has just returned for the word
   */
  public void open(int first, long word) {
    this.word = word;
    this.current = 0;
    this.following = first;
  }

  /** Whether {@link #next} might find another row. */
  public boolean mayHaveMore() {
    return following != 0 || evacuated != null;
  }

  public boolean next() {
    if (following == 0) {
      return evacuated != null && nextEvacuated(evacuated);
    }
    current = following;
    Page page = pages.page(current);
    long at = PageTable.address(page, current);
    following = Records.link(page.base, at);
    Records.point(row, page.base, at);
    return true;
  }

  /**
   * Like {@link #next}, for joins to which a row's second match means nothing. Matched rows are
   * taken off the chain, so that a key that is frequent on both sides does not cost their product.
   */
  public boolean nextUnmatched() {
    while (following != 0) {
      int reference = following;
      Page page = pages.page(reference);
      long at = PageTable.address(page, reference);
      following = Records.link(page.base, at);
      boolean matched = (Records.flags(page.base, at) & Records.MATCHED) != 0;
      if (matched && current != 0) {
        Page previous = pages.page(current);
        Records.setLink(previous.base, PageTable.address(previous, current), following);
        continue;
      }
      current = reference;
      if (!matched) {
        Records.point(row, page.base, at);
        return true;
      }
    }
    return false;
  }

  public void markMatched() {
    Records.addFlag(
        row.getBaseObject(), row.getBaseOffset() - Records.HEADER_BYTES, Records.MATCHED);
  }

  public long word() {
    return word;
  }

  /** Whether another operator may still be reading the current row from this page. */
  boolean pins(Page page) {
    return PageTable.holds(page, current);
  }

  boolean hasResidentRowsAhead() {
    return following != 0;
  }

  /** Moves the rows that are still to come into an empty run, to read them from there. */
  void evacuate(Run rest, RecordSink packet) {
    while (following != 0) {
      Page page = pages.page(following);
      long at = PageTable.address(page, following);
      following = Records.link(page.base, at);
      rest.appendRecord(page.base, at);
      Records.addFlag(page.base, at, Records.MOVED);
    }
    evacuated = new Evacuated(rest, packet);
  }

  private boolean nextEvacuated(Evacuated rows) {
    if (rows.next()) {
      rows.rest.record().point(row);
      return true;
    }
    evacuated = null;
    return false;
  }
}
