package org.sparkmolap.format.encoding;

import static java.util.Objects.requireNonNull;
import static org.sparkmolap.format.encoding.IntegerDecoder.withRoom;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Decodes blocks, one after another, into arrays that it reuses. For a block of byte strings the
 * values are codes of its {@link #entries}. It decodes no more of a block than the selected
 * positions need, and no part twice.
 */
public final class BlockReader {
  private final IntegerDecoder decoder;
  private final @Nullable ByteEntries entries;

  private int count;
  private int nullCount;

  /** The block from its sequence of values on; null once that is decoded into {@link #all}. */
  private @Nullable ByteSource undecoded;

  private long[] all = {};
  private boolean[] allNulls = {};
  private long[] some = {};
  private boolean[] someNulls = {};
  private boolean allSelected;

  public BlockReader(boolean holdsBytes, IntegerDecoder decoder) {
    this.decoder = decoder;
    this.entries = holdsBytes ? new ByteEntries() : null;
  }

  /** Starts on a block that must hold this many values and NULLs. */
  public void open(ByteSource in, int expectedCount) {
    in.require(in.readUnsigned() == expectedCount, "a block has the wrong number of values");
    int nulls = in.readCount(expectedCount);
    if (nulls == expectedCount) {
      openNulls(expectedCount);
      return;
    }
    reset(expectedCount, nulls);
    if (nulls > 0) {
      readNulls(in);
    }
    if (entries != null) {
      entries.read(in, count - nulls, decoder);
    }
    undecoded = in;
  }

  /** Starts on NULLs alone, as for a column that was added after the file was written. */
  public void openNulls(int nulls) {
    reset(nulls, nulls);
    Arrays.fill(all, 0, count, 0);
    Arrays.fill(allNulls, 0, count, true);
    if (entries != null) {
      entries.clear();
    }
  }

  /** Makes {@link #values} and {@link #nulls} those at some ascending positions. */
  public void select(int[] positions, int selected) {
    allSelected = selected == count;
    if (allSelected) {
      selectAll();
      return;
    }
    some = withRoom(some, selected);
    if (undecoded != null
        && nullCount == 0
        && decoder.gather(undecoded.rest(), count, positions, selected, some)) {
      return;
    }
    decodeAll();
    long[] from = all;
    long[] to = some;
    for (int i = 0; i < selected; i++) {
      to[i] = from[positions[i]];
    }
    if (nullCount > 0) {
      someNulls = someNulls.length < selected ? new boolean[some.length] : someNulls;
      for (int i = 0; i < selected; i++) {
        someNulls[i] = allNulls[positions[i]];
      }
    }
  }

  public void selectAll() {
    allSelected = true;
    decodeAll();
  }

  /** The selected values, with 0 for NULL. */
  public long[] values() {
    return allSelected ? all : some;
  }

  /** Which selected values are NULL, or null if none in the block is. */
  public boolean @Nullable [] nulls() {
    if (nullCount == 0) {
      return null;
    }
    return allSelected ? allNulls : someNulls;
  }

  public int nullCount() {
    return nullCount;
  }

  public ByteEntries entries() {
    return requireNonNull(entries);
  }

  private void reset(int newCount, int newNullCount) {
    count = newCount;
    nullCount = newNullCount;
    undecoded = null;
    all = withRoom(all, count);
    if (nullCount > 0 && allNulls.length < count) {
      allNulls = new boolean[all.length];
    }
  }

  private void readNulls(ByteSource in) {
    decoder.read(in, count, all);
    int found = 0;
    for (int i = 0; i < count; i++) {
      allNulls[i] = all[i] != 0;
      found += allNulls[i] ? 1 : 0;
    }
    in.require(found == nullCount, "a block has the wrong number of NULLs");
  }

  private void decodeAll() {
    if (undecoded == null) {
      return;
    }
    int present = count - nullCount;
    decoder.read(undecoded, present, all);
    undecoded = null;
    // Spreads the values out from the end. Those before the first NULL are in place already.
    for (int i = count - 1; i >= present; i--) {
      all[i] = allNulls[i] ? 0 : all[--present];
    }
  }
}
