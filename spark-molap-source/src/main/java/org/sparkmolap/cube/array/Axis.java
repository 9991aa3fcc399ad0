package org.sparkmolap.cube.array;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One dimension: its values, their subscripts and its history table. Subscript 0 is ALL. */
final class Axis {
  private final Map<@Nullable Object, Integer> subscripts = new HashMap<>();
  private final List<@Nullable Object> values = new ArrayList<>();
  private int[] histories = new int[2];

  Axis() {
    append(ExtendibleArray.ALL, 0);
  }

  /** The value's subscript, or -1 if it is new. */
  int find(@Nullable Object value) {
    return subscripts.getOrDefault(value, -1);
  }

  /** Gives a new value the next subscript, and returns that. */
  int append(@Nullable Object value, int history) {
    int subscript = values.size();
    if (subscript == histories.length) {
      histories = Arrays.copyOf(histories, 2 * subscript);
    }
    histories[subscript] = history;
    values.add(value);
    subscripts.put(value, subscript);
    return subscript;
  }

  int highestSubscript() {
    return values.size() - 1;
  }

  int history(int subscript) {
    return histories[subscript];
  }

  @Nullable Object value(int subscript) {
    return values.get(subscript);
  }
}
