package org.sparkmolap.base.kernel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.BinaryExpression;
import org.apache.spark.sql.catalyst.expressions.Contains;
import org.apache.spark.sql.catalyst.expressions.EndsWith;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Like;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.StartsWith;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * A LIKE pattern whose only wildcard is {@code %}, matched against UTF-8 bytes. No character's
 * bytes occur inside another's, so this agrees with matching characters.
 */
public final class LikePattern implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final long LOW_BITS = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final boolean READS_WORDS =
      Platform.unaligned() && ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN);

  private final byte[] prefix;
  private final byte[][] middle;
  private final byte[] suffix;

  private LikePattern(byte[] prefix, List<byte[]> middle, byte[] suffix) {
    this.prefix = prefix;
    this.middle = middle.stream().filter(piece -> piece.length > 0).toArray(byte[][]::new);
    this.suffix = suffix;
  }

  /**
   * The pattern of a LIKE, startswith, endswith or contains with a constant, if matching bytes
   * gives the same result.
   */
  public static Optional<LikePattern> of(Expression match) {
    if (!(match instanceof BinaryExpression test
        && test.left().dataType() instanceof StringType type
        && type.isUTF8BinaryCollation()
        && test.right() instanceof Literal constant
        && constant.dataType().equals(type)
        && constant.value() instanceof UTF8String text)) {
      return Optional.empty();
    }
    byte[] none = {};
    if (match instanceof StartsWith) {
      return Optional.of(new LikePattern(text.getBytes(), List.of(), none));
    } else if (match instanceof EndsWith) {
      return Optional.of(new LikePattern(none, List.of(), text.getBytes()));
    } else if (match instanceof Contains) {
      return Optional.of(new LikePattern(none, List.of(text.getBytes()), none));
    }
    return match instanceof Like like
        ? parse(text.toString(), like.escapeChar())
        : Optional.empty();
  }

  private static Optional<LikePattern> parse(String pattern, char escape) {
    // LIKE reads invalid bytes as U+FFFD, and quotes each half of a surrogate pair by itself.
    if (!pattern.contains("%")
        || pattern
            .chars()
            .anyMatch(
                c -> c == '_' || c == escape || c == 0xFFFD || Character.isSurrogate((char) c))) {
      return Optional.empty();
    }
    List<byte[]> pieces =
        Arrays.stream(pattern.split("%", -1)).map(piece -> piece.getBytes(UTF_8)).toList();
    int last = pieces.size() - 1;
    return Optional.of(new LikePattern(pieces.get(0), pieces.subList(1, last), pieces.get(last)));
  }

  /** The bytes that every match starts with. */
  public byte[] prefix() {
    return prefix.clone();
  }

  /** Whether every string with the prefix matches. */
  public boolean isOnlyAPrefix() {
    return middle.length == 0 && suffix.length == 0;
  }

  /** For strings that lie back to back in an array, up to {@code dataEnd}. */
  public Search searchIn(byte[] data, int dataEnd) {
    return new Search(data, dataEnd);
  }

  /**
   * A search for a piece runs on through the later strings, and serves all those before its hit.
   */
  public final class Search {
    private final byte[] data;
    private final long dataEnd;

    /** For each piece, its first address at or after where it was last looked for. */
    private final long[] found = new long[middle.length];

    private Search(byte[] data, int dataEnd) {
      this.data = data;
      this.dataEnd = Platform.BYTE_ARRAY_OFFSET + (long) dataEnd;
    }

    /** Whether a range of the data matches. Ranges come in ascending order. */
    public boolean matches(int from, int to) {
      long start = Platform.BYTE_ARRAY_OFFSET + (long) from;
      long at = start + prefix.length;
      long end = start + (to - from) - suffix.length;
      if (at > end || !isAt(prefix, data, start) || !isAt(suffix, data, end)) {
        return false;
      }
      for (int i = 0; i < middle.length && at <= end; i++) {
        if (found[i] < at) {
          long next = find(middle[i], data, at, dataEnd);
          found[i] = next < 0 ? dataEnd : next;
        }
        at = found[i] + middle[i].length;
      }
      return at <= end;
    }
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

  @Override
  public boolean equals(Object other) {
    return other instanceof LikePattern that
        && Arrays.equals(prefix, that.prefix)
        && Arrays.deepEquals(middle, that.middle)
        && Arrays.equals(suffix, that.suffix);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(new Object[] {prefix, middle, suffix});
  }
}
