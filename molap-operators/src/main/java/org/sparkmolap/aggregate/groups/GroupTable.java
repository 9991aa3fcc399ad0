package org.sparkmolap.aggregate.groups;

import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.XXH64;

/**
 * A hash table from keys of a fixed number of longs to states of a fixed number of longs. Groups
 * lie one after another in one array, in the order of their first rows, and are known by their
 * offset in it. The table never grows by itself: its owner must see that it has room before a find.
 */
public final class GroupTable {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /** Keeps every array, the text pool's too, far from the largest that a JVM allows. */
  private static final int MAX_WORDS = 1 << 27;

  private static final int MAX_MULTIPLIERS = 4;

  private final int keyWords;
  private final int stride;
  private final long[] initialState;
  private final TextPool texts = new TextPool();
  private long[] words;

  /**
   * Open addressing, at most half full. The bits under the mask hold a group's number plus one, and
   * those above it a part of its hash, which spares most reads of other groups' keys.
   */
  private int[] slots;

  /**
   * The golden ratio spreads keys that count up with next to no collisions, which halves the time
   * of a find. It is replaced if the keys turn out to pile up under it.
   */
  private long multiplier = GOLDEN_RATIO;

  private int capacity;
  private int size;
  private long[] hashes = {};

  @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the loads ahead.
  private long unused;

  /** The capacity is a power of two. */
  GroupTable(GroupShape shape, int capacity) {
    this.keyWords = shape.keyWords();
    this.stride = shape.words();
    this.initialState = shape.initialState();
    this.capacity = capacity;
    this.words = new long[capacity * stride];
    this.slots = new int[2 * capacity];
  }

  public long[] words() {
    return words;
  }

  public TextPool texts() {
    return texts;
  }

  /** The group with a key of one word, which is added if it is new. */
  public int find(long key) {
    long hash = key * multiplier;
    int mask = slots.length - 1;
    int slot = home(hash);
    for (int entry; (entry = slots[slot]) != 0; slot = (slot + 1) & mask) {
      int group = ((entry & mask) - 1) * stride;
      if (((entry ^ (int) hash) & ~mask) == 0 && words[group] == key) {
        return group;
      }
    }
    int group = add(slot, hash);
    words[group] = key;
    return group;
  }

  /** The group with a key of two words, which is added if it is new. */
  public int find(long first, long second) {
    long hash = (first + scramble(second)) * multiplier;
    int mask = slots.length - 1;
    int slot = home(hash);
    for (int entry; (entry = slots[slot]) != 0; slot = (slot + 1) & mask) {
      int group = ((entry & mask) - 1) * stride;
      if (((entry ^ (int) hash) & ~mask) == 0
          && words[group] == first
          && words[group + 1] == second) {
        return group;
      }
    }
    int group = add(slot, hash);
    words[group] = first;
    words[group + 1] = second;
    return group;
  }

  /** The group whose key the array starts with, which is added if it is new. */
  public int find(long[] key) {
    return find(key, 0, hash(key, 0));
  }

  /** Finds the groups of keys that lie one after another. */
  public void findAll(long[] keys, int count, int[] groups) {
    if (hashes.length < count) {
      hashes = new long[count];
    }
    // Passes with no branches load what the last one will need, so that cache misses overlap.
    for (int i = 0; i < count; i++) {
      hashes[i] = hash(keys, i * keyWords);
    }
    int mask = slots.length - 1;
    for (int i = 0; i < count; i++) {
      groups[i] = (slots[home(hashes[i])] & mask) - 1;
    }
    long loaded = 0;
    for (int i = 0; i < count; i++) {
      int group = (groups[i] & ~(groups[i] >> 31)) * stride;
      loaded += words[group] + words[group + stride - 1];
    }
    unused = loaded;
    for (int i = 0; i < count; i++) {
      groups[i] = find(keys, i * keyWords, hashes[i]);
    }
  }

  private int find(long[] keys, int at, long hash) {
    int mask = slots.length - 1;
    int slot = home(hash);
    for (int entry; (entry = slots[slot]) != 0; slot = (slot + 1) & mask) {
      int group = ((entry & mask) - 1) * stride;
      if (((entry ^ (int) hash) & ~mask) == 0 && hasKey(group, keys, at)) {
        return group;
      }
    }
    int group = add(slot, hash);
    System.arraycopy(keys, at, words, group, keyWords);
    return group;
  }

  int size() {
    return size;
  }

  /** The offset after the last group. */
  int end() {
    return size * stride;
  }

  int room() {
    return capacity - size;
  }

  boolean canGrow() {
    return words.length <= MAX_WORDS / 2;
  }

  /** The memory of the arrays that {@link #grow} doubles. */
  long arrayBytes() {
    return (long) Long.BYTES * words.length + (long) Integer.BYTES * slots.length;
  }

  long bytes() {
    return arrayBytes() + texts.bytes();
  }

  void grow() {
    capacity *= 2;
    words = Arrays.copyOf(words, capacity * stride);
    for (int attempt = 1; !reindex(attempt < MAX_MULTIPLIERS); attempt++) {
      multiplier = XXH64.hashLong(multiplier, 0) | 1;
    }
  }

  /** Fills new slots. If it may give up, it does when there are more collisions than groups. */
  private boolean reindex(boolean mayGiveUp) {
    slots = new int[2 * capacity];
    int mask = slots.length - 1;
    long collisions = 0;
    for (int i = 0; i < size; i++) {
      long hash = hash(words, i * stride);
      int slot = home(hash);
      for (; slots[slot] != 0; slot = (slot + 1) & mask) {
        collisions++;
      }
      if (mayGiveUp && collisions > size) {
        return false;
      }
      slots[slot] = ((int) hash & ~mask) | (i + 1);
    }
    return true;
  }

  /** Forgets the groups, but not the texts. */
  void clear() {
    size = 0;
    Arrays.fill(slots, 0);
  }

  private int add(int slot, long hash) {
    int group = size * stride;
    size++;
    slots[slot] = ((int) hash & -slots.length) | size;
    for (int i = 0; i < initialState.length; i++) {
      words[group + keyWords + i] = initialState[i];
    }
    return group;
  }

  private boolean hasKey(int group, long[] keys, int at) {
    long difference = 0;
    for (int i = 0; i < keyWords; i++) {
      difference |= words[group + i] ^ keys[at + i];
    }
    return difference == 0;
  }

  private long hash(long[] key, int offset) {
    long sum = 0;
    for (int i = keyWords - 1; i >= 0; i--) {
      sum = key[offset + i] + scramble(sum);
    }
    return sum * multiplier;
  }

  /** The top bits, since only they depend on all bits of the key. */
  private int home(long hash) {
    return (int) (((hash >>> 32) * slots.length) >>> 32);
  }

  /** Keeps 0, so that a word of NULL flags does not disturb the spread of the word before it. */
  private static long scramble(long word) {
    long product = (word ^ (word >>> 32)) * GOLDEN_RATIO;
    return product ^ (product >>> 29);
  }
}
