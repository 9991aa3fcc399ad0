package org.sparkmolap.partition;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One dimension, cut into ordered intervals of about equal weight. NULL comes before every value.
 * The first and last intervals are open, so a value that the sample never saw has a place too.
 */
public final class Axis implements Serializable {
  private static final long serialVersionUID = 1;

  private final Comparator<Object> ordering;

  /** The least value of each interval but the first. */
  private final List<Object> cuts = new ArrayList<>();

  private final int[] slots;

  /**
   * Divides the sample's weight into equal slots, and gives each value the slot that holds the
   * middle of its own weight. The slots that got a value are the intervals.
   *
   * @param ordering must be serializable
   */
  Axis(List<? extends @Nullable Object> sample, Comparator<Object> ordering, int slotCount) {
    this.ordering = ordering;
    List<Object> values = new ArrayList<>();
    sample.stream().filter(Objects::nonNull).forEach(values::add);
    values.sort(ordering);
    long nulls = (long) sample.size() - values.size();
    long halves = 2L * sample.size();

    List<Integer> taken = new ArrayList<>();
    if (nulls > 0 || values.isEmpty()) {
      taken.add(nulls == 0 ? 0 : (int) (nulls * slotCount / halves));
    }
    for (int start = 0, end = 0; start < values.size(); start = end) {
      while (end < values.size() && ordering.compare(values.get(start), values.get(end)) == 0) {
        end++;
      }
      int slot = (int) ((2 * nulls + start + end) * slotCount / halves);
      if (taken.isEmpty()) {
        taken.add(slot);
      } else if (slot != taken.get(taken.size() - 1)) {
        taken.add(slot);
        cuts.add(values.get(start));
      }
    }
    this.slots = taken.stream().mapToInt(Integer::intValue).toArray();
  }

  public int intervals() {
    return slots.length;
  }

  /** The least value of each interval but the first, in order. */
  public List<Object> cuts() {
    return Collections.unmodifiableList(cuts);
  }

  public int intervalOf(@Nullable Object value) {
    if (value == null) {
      return 0;
    }
    int found = Collections.binarySearch(cuts, value, ordering);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** Where an interval lies by weight: half of the sample is in the lower half of the slots. */
  int slotOf(int interval) {
    return slots[interval];
  }
}
