package org.sparkmolap.cube.array;

import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * The filled cells of one subarray, in the order of their arrival, and a hash index of their
 * addresses. A cell is its address followed by its state, and is known by where it starts in {@link
 * #words()}. Not safe for several threads.
 */
final class SparseCells {
  private static final long[] NO_WORDS = {};
  private static final int[] NO_SLOTS = {};

  private final int addressWords;
  private final int stride;
  private final LongConsumer memory;
  private long[] words = NO_WORDS;
  private int end;

  /** Open addressing, at most half full. A slot holds one more than its cell's start, or 0. */
  private int[] slots = NO_SLOTS;

  SparseCells(int addressWords, int stateWords, LongConsumer memory) {
    this.addressWords = addressWords;
    this.stride = addressWords + stateWords;
    this.memory = memory;
  }

  /** The cells. {@link #stateAt} may replace this array. */
  long[] words() {
    return words;
  }

  int end() {
    return end;
  }

  int stride() {
    return stride;
  }

  /** Where the state of the cell with this address starts. Adds an empty cell if there is none. */
  int stateAt(long[] address) {
    if (end == words.length) {
      grow();
    }
    int last = slots.length - 1;
    int slot = hash(address, 0) & last;
    for (; slots[slot] != 0; slot = (slot + 1) & last) {
      int cell = slots[slot] - 1;
      if (hasAddress(cell, address)) {
        return cell + addressWords;
      }
    }
    int cell = end;
    end += stride;
    slots[slot] = cell + 1;
    for (int w = 0; w < addressWords; w++) {
      words[cell + w] = address[w];
    }
    return cell + addressWords;
  }

  /** Frees the index. The cells can still be read, but no longer found or added. */
  void seal() {
    memory.accept(-(long) Integer.BYTES * slots.length);
    slots = NO_SLOTS;
  }

  /** Frees everything. */
  void clear() {
    seal();
    memory.accept(-(long) Long.BYTES * words.length);
    words = NO_WORDS;
    end = 0;
  }

  private boolean hasAddress(int cell, long[] address) {
    for (int w = 0; w < addressWords; w++) {
      if (words[cell + w] != address[w]) {
        return false;
      }
    }
    return true;
  }

  private int hash(long[] address, int at) {
    long hash = 0;
    for (int w = 0; w < addressWords; w++) {
      hash = (hash ^ address[at + w]) * 0x9E3779B97F4A7C15L;
      hash = (hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L;
    }
    return (int) (hash >>> 32);
  }

  private void grow() {
    int capacity = Math.max(2, slots.length);
    int length = Math.multiplyExact(capacity, stride);
    memory.accept(
        (long) Long.BYTES * (length - words.length)
            + Integer.BYTES * (2L * capacity - slots.length));
    words = Arrays.copyOf(words, length);
    slots = new int[2 * capacity];
    int last = slots.length - 1;
    for (int cell = 0; cell < end; cell += stride) {
      int slot = hash(words, cell) & last;
      while (slots[slot] != 0) {
        slot = (slot + 1) & last;
      }
      slots[slot] = cell + 1;
    }
  }
}
