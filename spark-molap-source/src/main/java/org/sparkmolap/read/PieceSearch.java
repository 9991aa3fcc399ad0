package org.sparkmolap.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.sparkmolap.format.BytesVector;

/**
 * Matches a vector's entries against a {@link TextPattern}. The entries lie back to back, so a
 * search runs on through the later ones, and serves all those before its hit.
 */
final class PieceSearch implements EntryTest {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long SIGNS = 0x8080808080808080L;

  private final byte[] data;
  private final int dataEnd;
  private final byte[][] pieces;
  private final boolean wantsMatch;

  /** For each piece, its first place at or after where it was last looked for. */
  private final int[] found;

  PieceSearch(BytesVector vector, List<String> pieces, boolean wantsMatch) {
    this.data = vector.data();
    this.dataEnd = vector.offsets()[vector.entries()];
    this.pieces = pieces.stream().map(piece -> piece.getBytes(ISO_8859_1)).toArray(byte[][]::new);
    this.wantsMatch = wantsMatch;
    this.found = new int[pieces.size()];
    Arrays.fill(found, -1);
  }

  @Override
  public boolean passes(int from, int to) {
    return matches(from, to) == wantsMatch;
  }

  private boolean matches(int from, int to) {
    byte[] last = pieces[pieces.length - 1];
    int at = from + pieces[0].length;
    int end = to - last.length;
    if (at > end || !isAt(pieces[0], from) || !isAt(last, end)) {
      return false;
    }
    for (int i = 1; i < pieces.length - 1 && at <= end; i++) {
      if (found[i] < at) {
        found[i] = find(pieces[i], at);
      }
      at = found[i] + pieces[i].length;
    }
    return at <= end;
  }

  /** The next place of a piece, or the end of the data. */
  private int find(byte[] piece, int from) {
    if (piece.length == 0) {
      return from;
    }
    int reach = piece.length - 1;
    long firsts = ONES * (piece[0] & 0xff);
    long lasts = ONES * (piece[reach] & 0xff);
    int limit = dataEnd - reach - Long.BYTES;
    int at = skip(data, from, limit, reach, firsts, lasts);
    while (at <= limit) {
      if (isAt(piece, at)) {
        return at;
      }
      at = skip(data, at + 1, limit, reach, firsts, lasts);
    }
    for (; at + reach < dataEnd; at++) {
      if (isAt(piece, at)) {
        return at;
      }
    }
    return dataEnd;
  }

  /** Skips, eight at a time, the places where a piece's first or last byte is wrong. */
  private static int skip(byte[] data, int from, int limit, int reach, long firsts, long lasts) {
    int at = from;
    for (; at <= limit; at += Long.BYTES) {
      long differences =
          ((long) WORDS.get(data, at) ^ firsts) | ((long) WORDS.get(data, at + reach) ^ lasts);
      long zeroBytes = (differences - ONES) & ~differences & SIGNS;
      if (zeroBytes != 0) {
        return at + Long.numberOfTrailingZeros(zeroBytes) / Byte.SIZE;
      }
    }
    return at;
  }

  private boolean isAt(byte[] piece, int at) {
    return piece.length == 0 || Arrays.equals(data, at, at + piece.length, piece, 0, piece.length);
  }
}
