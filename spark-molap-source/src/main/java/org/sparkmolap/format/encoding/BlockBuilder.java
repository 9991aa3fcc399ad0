package org.sparkmolap.format.encoding;

import java.util.Arrays;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.Kind;

/** Collects values and NULLs of one kind, and encodes them as a block. */
public final class BlockBuilder {
  private final Kind kind;
  private final ByteSink data = new ByteSink();

  /** Integers, or for byte strings their {@linkplain BytesDictionary#span spans} of the data. */
  private long[] values = new long[8];

  private boolean[] nulls = new boolean[values.length];
  private int count;
  private int nullCount;

  /** Kept from the summary to the encoding, which both need it. */
  private @Nullable BytesDictionary distinctBytes;

  public BlockBuilder(Kind kind) {
    this.kind = kind;
  }

  public int count() {
    return count;
  }

  public int nullCount() {
    return nullCount;
  }

  public int dataBytes() {
    return data.size();
  }

  /** The integer at a position; 0 for NULL. */
  public long valueAt(int position) {
    return values[position];
  }

  public void addNull() {
    add(0);
    nulls[count - 1] = true;
    nullCount++;
  }

  public void add(long value) {
    if (count == values.length) {
      values = Arrays.copyOf(values, 2 * count);
      nulls = Arrays.copyOf(nulls, 2 * count);
    }
    nulls[count] = false;
    values[count++] = value;
    distinctBytes = null;
  }

  /** Adds the byte string at an address, in the manner of {@link Platform}. */
  public void add(Object base, long address, int length) {
    int at = data.reserve(length);
    Platform.copyMemory(
        base, address, data.array(), Platform.BYTE_ARRAY_OFFSET + (long) at, length);
    add(BytesDictionary.span(at, length));
  }

  public void add(byte @Nullable [] value) {
    if (value == null) {
      addNull();
    } else {
      add(value, Platform.BYTE_ARRAY_OFFSET, value.length);
    }
  }

  /** Puts the value that was at {@code order[i]} at i. */
  public void reorder(int[] order) {
    long[] oldValues = Arrays.copyOf(values, count);
    boolean[] oldNulls = Arrays.copyOf(nulls, count);
    for (int i = 0; i < count; i++) {
      values[i] = oldValues[order[i]];
      nulls[i] = oldNulls[order[i]];
    }
    distinctBytes = null;
  }

  public void clear() {
    count = 0;
    nullCount = 0;
    data.clear();
    distinctBytes = null;
  }

  /** The integers that are not NULL. */
  public long[] present() {
    if (nullCount == 0) {
      return Arrays.copyOf(values, count);
    }
    long[] present = new long[count - nullCount];
    for (int i = 0, at = 0; i < count; i++) {
      if (!nulls[i]) {
        present[at++] = values[i];
      }
    }
    return present;
  }

  public BytesDictionary distinctBytes() {
    if (distinctBytes == null) {
      distinctBytes = BytesDictionary.of(data.array(), present());
    }
    return distinctBytes;
  }

  /** The distinct values, or null if there are more than {@code most}. */
  public @Nullable Dictionary distinct(int most) {
    if (kind.holdsBytes()) {
      return distinctBytes().size() <= most ? distinctBytes() : null;
    }
    return IntegerDictionary.of(present(), most);
  }

  public byte[] encode() {
    ByteSink out = new ByteSink();
    writeHead(out);
    if (nullCount == count) {
      return out.toArray();
    }
    if (kind.holdsBytes()) {
      BytesDictionary dictionary = distinctBytes().orPlain();
      dictionary.writeEntries(out);
      IntegerEncoder.writeCodes(dictionary.codes(), out);
    } else if (kind == Kind.DOUBLE) {
      IntegerEncoder.writeDoubles(present(), out);
    } else {
      IntegerEncoder.write(present(), out);
    }
    return out.toArray();
  }

  /** Writes what comes before the values: their count, and where the NULLs are. */
  public void writeHead(ByteSink out) {
    out.writeUnsigned(count);
    out.writeUnsigned(nullCount);
    if (nullCount > 0 && nullCount < count) {
      long[] flags = new long[count];
      Arrays.setAll(flags, i -> nulls[i] ? 1 : 0);
      IntegerEncoder.write(flags, out);
    }
  }
}
