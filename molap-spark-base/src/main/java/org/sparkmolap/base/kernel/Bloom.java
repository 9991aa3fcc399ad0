package org.sparkmolap.base.kernel;

/**
 * The words of a Bloom filter in which all bits of a key lie in one word, so that a look-up is one
 * cache miss. The filter's owner keeps the words, and chooses a key's word by other bits than the
 * lowest 18 of this hash.
 */
public final class Bloom {
  private Bloom() {}

  /** The word with a key added. */
  public static long with(long word, long hash) {
    return word | bits(hash);
  }

  /** Zero if the key may have been added to the word. It has no branch. */
  public static long missing(long word, long hash) {
    return bits(hash) & ~word;
  }

  private static long bits(long hash) {
    return 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12);
  }
}
