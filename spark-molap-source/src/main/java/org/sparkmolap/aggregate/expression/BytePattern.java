package org.sparkmolap.aggregate.expression;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;
import org.apache.spark.unsafe.Platform;

/**
 * A LIKE pattern whose only wildcard is {@code %}, matched against UTF-8 bytes. No character's
 * bytes occur inside another's, so this agrees with matching characters.
 */
public final class BytePattern implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final long LOW_BITS = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final boolean READS_WORDS =
      Platform.unaligned() && ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN);

  private final byte[] prefix;
  private final byte[][] middle;
  private final byte[] suffix;

  private BytePattern(String[] pieces) {
    prefix = pieces[0].getBytes(UTF_8);
    suffix = pieces[pieces.length - 1].getBytes(UTF_8);
    middle =
        Arrays.stream(pieces, 1, pieces.length - 1)
            .filter(piece -> !piece.isEmpty())
            .map(piece -> piece.getBytes(UTF_8))
            .toArray(byte[][]::new);
  }

  /** Empty for any other pattern. */
  static Optional<BytePattern> parse(String pattern, char escape) {
    // In Spark, the replacement character also matches bytes that are not UTF-8.
    boolean plain = pattern.chars().noneMatch(c -> c == '_' || c == escape || c == 0xFFFD);
    return plain && pattern.contains("%")
        ? Optional.of(new BytePattern(pattern.split("%", -1)))
        : Optional.empty();
  }

  /** Whether the bytes at a {@link Platform} address match. */
  public boolean matches(Object base, long offset, int length) {
    long end = offset + length - suffix.length;
    long from = offset + prefix.length;
    if (from > end || !isAt(prefix, base, offset) || !isAt(suffix, base, end)) {
      return false;
    }
    for (byte[] piece : middle) {
      from = find(piece, base, from, end);
      if (from < 0) {
        return false;
      }
      from += piece.length;
    }
    return true;
  }

  /** The first address of the piece, or -1. Tests its two ends at eight addresses at a time. */
  private static long find(byte[] piece, Object base, long from, long end) {
    int last = piece.length - 1;
    long lastBlock = end - last - Long.BYTES;
    if (!READS_WORDS || from > lastBlock) {
      return findBytewise(piece, base, from, end);
    }
    long firsts = (piece[0] & 0xFFL) * LOW_BITS;
    long lasts = (piece[last] & 0xFFL) * LOW_BITS;
    for (long next = from; next < lastBlock + Long.BYTES; next += Long.BYTES) {
      long block = Math.min(next, lastBlock);
      long differences =
          (Platform.getLong(base, block) ^ firsts) | (Platform.getLong(base, block + last) ^ lasts);
      // Marks every zero byte, and perhaps a few others.
      long candidates = (differences - LOW_BITS) & ~differences & HIGH_BITS;
      for (; candidates != 0; candidates &= candidates - 1) {
        long at = block + (Long.numberOfTrailingZeros(candidates) >>> 3);
        if (isAt(piece, base, at)) {
          return at;
        }
      }
    }
    return -1;
  }

  private static long findBytewise(byte[] piece, Object base, long from, long end) {
    for (long at = from; at + piece.length <= end; at++) {
      if (isAt(piece, base, at)) {
        return at;
      }
    }
    return -1;
  }

  private static boolean isAt(byte[] piece, Object base, long at) {
    for (int i = 0; i < piece.length; i++) {
      if (Platform.getByte(base, at + i) != piece[i]) {
        return false;
      }
    }
    return true;
  }
}
