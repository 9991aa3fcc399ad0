package org.sparkmolap.write;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;

/**
 * Rearranges a batch of rows for the shuffle. Most bytes of a row's fixed-width part are the same
 * in every row, and Spark's compressor is slow to find those many short matches. So they are sent
 * once, and each other byte position is sent as one plane for all rows.
 *
 * <p>The form: the batch's size, its rows, the first row's head, a mask of the head's bytes that
 * vary, their planes, and what follows the head of each row.
 */
final class BytePlanes {
  private BytePlanes() {}

  static byte[] pack(byte[] batch, int fields) {
    int headBytes = headBytes(fields);
    int[] starts = new int[batch.length / headBytes + 1];
    ByteBuffer in = view(batch);
    int rows = 0;
    long[] varying = new long[headBytes / Long.BYTES];
    for (int at = 0; at < batch.length; at += Long.BYTES + (int) in.getLong(at)) {
      starts[rows++] = at;
      for (int word = 0; word < varying.length; word++) {
        varying[word] |= in.getLong(at + word * Long.BYTES) ^ in.getLong(word * Long.BYTES);
      }
    }
    starts[rows] = batch.length;

    byte[] mask = new byte[headBytes];
    view(mask).asLongBuffer().put(varying);
    int constant = headBytes - countVarying(mask, 0, headBytes);
    byte[] packed = new byte[2 * Integer.BYTES + 2 * headBytes + batch.length - rows * constant];
    ByteBuffer out = view(packed).putInt(batch.length).putInt(rows).put(batch, 0, headBytes);
    int at = out.put(mask).position();
    for (int position = 0; position < headBytes; position++) {
      if (mask[position] != 0) {
        for (int row = 0; row < rows; row++) {
          packed[at + row] = batch[starts[row] + position];
        }
        at += rows;
      }
    }
    for (int row = 0; row < rows; row++) {
      int length = starts[row + 1] - starts[row] - headBytes;
      System.arraycopy(batch, starts[row] + headBytes, packed, at, length);
      at += length;
    }
    return packed;
  }

  static byte[] unpack(byte[] bytes, int fields) {
    int headBytes = headBytes(fields);
    ByteBuffer in = view(bytes);
    byte[] batch = new byte[in.getInt()];
    int rows = in.getInt();
    int first = in.position();
    int mask = first + headBytes;
    int planes = mask + headBytes;
    int at = planes + rows * countVarying(bytes, mask, headBytes);

    // A row's length says where the next starts, so its planes come first, row by row.
    ByteBuffer out = view(batch);
    int[] starts = new int[rows];
    int plane = planes;
    for (int row = 0, start = 0; row < rows; row++) {
      starts[row] = start;
      System.arraycopy(bytes, first, batch, start, headBytes);
      plane = planes;
      for (int position = 0; position < Long.BYTES; position++) {
        if (bytes[mask + position] != 0) {
          batch[start + position] = bytes[plane + row];
          plane += rows;
        }
      }
      int rest = Long.BYTES + (int) out.getLong(start) - headBytes;
      System.arraycopy(bytes, at, batch, start + headBytes, rest);
      at += rest;
      start += headBytes + rest;
    }
    for (int position = Long.BYTES; position < headBytes; position++) {
      if (bytes[mask + position] != 0) {
        for (int row = 0; row < rows; row++) {
          batch[starts[row] + position] = bytes[plane + row];
        }
        plane += rows;
      }
    }
    return batch;
  }

  /** The head of a row in a batch: its length, its NULL bits and its fixed-width fields. */
  private static int headBytes(int fields) {
    return Long.BYTES * (1 + fields) + UnsafeRow.calculateBitSetWidthInBytes(fields);
  }

  private static int countVarying(byte[] bytes, int mask, int headBytes) {
    int count = 0;
    for (int position = 0; position < headBytes; position++) {
      count += bytes[mask + position] == 0 ? 0 : 1;
    }
    return count;
  }

  private static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
  }
}
