package org.sparkmolap.join.runtime;

import java.util.function.BiPredicate;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.disk.Run;
import org.sparkmolap.join.runtime.disk.RunReader;
import org.sparkmolap.join.runtime.memory.RecordScan;
import org.sparkmolap.join.runtime.memory.Records;
import org.sparkmolap.join.runtime.table.BuildTable;
import org.sparkmolap.join.runtime.table.MatchCursor;
import org.sparkmolap.join.runtime.table.Prefetch;

/**
 * Joins streamed rows with one round's table, a result row at a time. Generated code does the same
 * for the first round's resident rows, and leaves all else to this class.
 */
final class RoundJoin {
  private final Round round;
  private final BuildTable table;
  private final MatchCursor cursor;
  private final boolean returnsPairs;
  private final @Nullable BiPredicate<UnsafeRow, UnsafeRow> condition;
  private final JoinResult result;
  private final RunReader spilled;
  private final UnsafeRow spilledRow;
  private final UnsafeRow sweptRow;

  // The streamed row that is being joined, if any.
  private @Nullable UnsafeRow row;
  private long word;
  private int flags;
  private boolean hasCandidates;

  private boolean sweeping;

  RoundJoin(
      JoinContext context,
      int number,
      Round round,
      boolean returnsPairs,
      @Nullable BiPredicate<UnsafeRow, UnsafeRow> condition,
      JoinResult result) {
    this.round = round;
    this.returnsPairs = returnsPairs;
    this.condition = condition;
    this.result = result;
    BuildTable.Use use = BuildTable.Use.PAIRS;
    if (!returnsPairs) {
      boolean needsRows = condition != null || round.held().fate().isTracked();
      use = needsRows ? BuildTable.Use.ROWS : BuildTable.Use.KEYS;
    }
    this.table = new BuildTable(context, number, round.held().fields(), use, round.fits());
    this.cursor = table.cursor();
    this.spilled = new RunReader(round.streamedRuns(), new Prefetch(table));
    this.spilledRow = new UnsafeRow(round.streamed().fields());
    this.sweptRow = new UnsafeRow(round.held().fields());
  }

  Round round() {
    return round;
  }

  BuildTable table() {
    return table;
  }

  /** Starts on a streamed row, which must stay as it is until {@link #nextOfRow} returns false. */
  void start(long word, int flags, UnsafeRow row) {
    boolean decided =
        (flags & Records.KEYLESS) != 0 || (!returnsPairs && (flags & Records.MATCHED) != 0);
    int first = decided ? 0 : table.find(word);
    if (first == BuildTable.DESTAGED) {
      table.defer(word, flags, row);
      return;
    }
    this.row = row;
    this.word = word;
    this.flags = flags;
    hasCandidates = first != 0 && !table.keepsOnlyKeys();
    if (hasCandidates) {
      cursor.open(first, word);
    } else if (first != 0) {
      this.flags |= Records.MATCHED;
    }
  }

  /** Takes over a row that has matched, and for which the cursor is open. */
  void resume(UnsafeRow row) {
    this.row = row;
    this.word = cursor.word();
    this.flags = Records.MATCHED;
    hasCandidates = true;
  }

  /** Sets the next result of the current streamed row, if it has one more. */
  boolean nextOfRow() {
    UnsafeRow streamed = row;
    if (streamed == null) {
      return false;
    }
    if (hasCandidates && returnsPairs && nextPair(streamed)) {
      return true;
    }
    if (hasCandidates && !returnsPairs) {
      markMatches(streamed);
    }
    row = null;
    return settle(round.streamed(), word, flags, streamed);
  }

  /** Sets the next result of the rows streamed from disk, and then of the table's own. */
  boolean nextOfRest() {
    if (!sweeping) {
      for (RecordScan record = spilled.record(); spilled.next(); ) {
        record.point(spilledRow);
        start(record.word(), record.flags(), spilledRow);
        if (nextOfRow()) {
          return true;
        }
      }
      table.endProbe();
      sweeping = true;
    }
    if (round.held().fate().isTracked()) {
      for (RecordScan record = table.sweep(); record != null; record = table.sweep()) {
        record.point(sweptRow);
        if (settle(round.held(), record.word(), record.flags(), sweptRow)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean nextPair(UnsafeRow streamed) {
    while (cursor.next()) {
      if (satisfies(streamed)) {
        flags |= Records.MATCHED;
        if (round.held().fate().isTracked()) {
          cursor.markMatched();
        }
        result.setPair(round.streamed(), streamed, cursor.row());
        return true;
      }
    }
    return false;
  }

  /** For a semi, anti or existence join, of whose sides exactly one is tracked. */
  private void markMatches(UnsafeRow streamed) {
    if (round.held().fate().isTracked()) {
      while (cursor.nextUnmatched()) {
        if (satisfies(streamed)) {
          cursor.markMatched();
        }
      }
      return;
    }
    while (cursor.next()) {
      if (satisfies(streamed)) {
        flags |= Records.MATCHED;
        return;
      }
    }
  }

  private boolean satisfies(UnsafeRow streamed) {
    if (condition == null) {
      return true;
    }
    return round.streamed().isProbe()
        ? condition.test(streamed, cursor.row())
        : condition.test(cursor.row(), streamed);
  }

  /** Deals with a row that has met all its partners of this round. True if that sets a result. */
  private boolean settle(Side side, long rowWord, int rowFlags, UnsafeRow settled) {
    Run carry = side.carry();
    if (carry != null) {
      carry.append(rowWord, rowFlags, settled);
      return false;
    }
    boolean matched = (rowFlags & Records.MATCHED) != 0;
    if (!side.fate().keeps(matched)) {
      return false;
    }
    result.setAlone(side, settled, matched);
    return true;
  }
}
