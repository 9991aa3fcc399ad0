package org.sparkmolap.format;

import java.util.Arrays;

/**
 * A HyperLogLog of 256 one-byte registers, whose estimates are off by about 7%. A manifest holds
 * one for each column, and a planner merges them, so it is a bare array.
 */
public final class DistinctSketch {
  public static final int REGISTERS = 256;

  private DistinctSketch() {}

  public static void add(byte[] registers, long value) {
    // The finaliser of SplitMix64.
    long hash = value + 0x9e3779b97f4a7c15L;
    hash = (hash ^ (hash >>> 30)) * 0xbf58476d1ce4e5b9L;
    hash = (hash ^ (hash >>> 27)) * 0x94d049bb133111ebL;
    hash ^= hash >>> 31;
    int register = (int) hash & (REGISTERS - 1);
    int rank = Long.numberOfLeadingZeros(hash | (REGISTERS - 1)) + 1;
    if (rank > registers[register]) {
      registers[register] = (byte) rank;
    }
  }

  static byte[] merge(byte[] left, byte[] right) {
    if (Arrays.equals(left, right)) {
      return left;
    }
    byte[] merged = new byte[REGISTERS];
    for (int i = 0; i < REGISTERS; i++) {
      merged[i] = (byte) Math.max(left[i], right[i]);
    }
    return merged;
  }

  static long estimate(byte[] registers) {
    double sum = 0;
    int empty = 0;
    for (byte rank : registers) {
      sum += Math.scalb(1.0, -rank);
      empty += rank == 0 ? 1 : 0;
    }
    double raw = 0.7213 / (1 + 1.079 / REGISTERS) * REGISTERS * REGISTERS / sum;
    boolean few = raw <= 2.5 * REGISTERS && empty > 0;
    return Math.round(few ? REGISTERS * Math.log((double) REGISTERS / empty) : raw);
  }
}
