package org.sparkmolap.join.filter;

import java.util.Optional;
import org.sparkmolap.base.kernel.Bloom;

/**
 * The values of one key column of a join's build side: a bitmap if they lie close together, and
 * else a Bloom filter. Once filled, it always gives the same verdict for a value.
 */
public final class KeyFilter {
  /** One MiB. A larger filter would miss the processor's cache as often as the table does. */
  private static final long MAX_BITS = 1 << 23;

  private static final long SMALL_BITMAP_BITS = 1 << 20;
  private static final int BITMAP_BITS_PER_KEY = 64;
  private static final int LEAST_BLOOM_BITS_PER_KEY = 8;
  private static final int USUAL_BLOOM_BITS_PER_KEY = 16;

  private final long least;
  private final long greatest;
  private final boolean bitmap;
  private final long[] words;

  private KeyFilter(long least, long greatest, boolean bitmap, long bits) {
    this.least = least;
    this.greatest = greatest;
    this.bitmap = bitmap;
    this.words = new long[(int) (bits / Long.SIZE) + 1];
  }

  /** An empty filter with room for these keys, unless they are none or too many. */
  public static Optional<KeyFilter> sizedFor(long keys, long least, long greatest) {
    long span = greatest - least;
    long bitmapLimit = Math.max(SMALL_BITMAP_BITS, keys * BITMAP_BITS_PER_KEY);
    if (keys > 0 && span >= 0 && span < Math.min(MAX_BITS, bitmapLimit)) {
      return Optional.of(new KeyFilter(least, greatest, true, span));
    }
    long bits = Math.min(MAX_BITS, keys * USUAL_BLOOM_BITS_PER_KEY);
    return keys > 0 && bits >= keys * LEAST_BLOOM_BITS_PER_KEY
        ? Optional.of(new KeyFilter(least, greatest, false, bits))
        : Optional.empty();
  }

  /** The key lies within the bounds. */
  public void add(long key) {
    if (bitmap) {
      words[(int) ((key - least) >>> 6)] |= 1L << (key - least);
    } else {
      long hash = hash(key);
      int place = place(hash);
      words[place] = Bloom.with(words[place], hash);
    }
  }

  /** False if no value from {@code lower} to {@code upper} passes. */
  public boolean mayHoldAny(long lower, long upper) {
    return lower <= greatest && upper >= least;
  }

  /** Sets a verdict of 1 for each value that may be a key, and of 0 for the others. */
  public void test(long[] values, int count, long[] verdicts) {
    if (bitmap) {
      testBitmap(values, count, verdicts);
    } else {
      testBloom(values, count, verdicts);
    }
  }

  // Neither loop has a branch, so that the cache misses of many values overlap.

  private void testBitmap(long[] values, int count, long[] verdicts) {
    long span = greatest - least;
    for (int i = 0; i < count; i++) {
      long offset = values[i] - least;
      long within = ~((offset | (span - offset)) >> 63);
      verdicts[i] = (words[(int) ((offset & within) >>> 6)] >>> offset) & within & 1;
    }
  }

  private void testBloom(long[] values, int count, long[] verdicts) {
    long span = greatest - least;
    for (int i = 0; i < count; i++) {
      long hash = hash(values[i]);
      long missing = Bloom.missing(words[place(hash)], hash);
      // The borrow of an unsigned subtraction. It keeps verdicts in step with mayHoldAny.
      long offset = values[i] - least;
      long outside = (~span & offset) | (~(span ^ offset) & (span - offset));
      verdicts[i] = ~(missing | -missing | outside) >>> 63;
    }
  }

  private int place(long hash) {
    return (int) (((hash >>> 32) * words.length) >>> 32);
  }

  private static long hash(long key) {
    long product = key * 0x9E3779B97F4A7C15L;
    return product ^ (product >>> 29);
  }
}
