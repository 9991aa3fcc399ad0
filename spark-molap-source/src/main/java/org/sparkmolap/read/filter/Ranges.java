package org.sparkmolap.read.filter;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.types.DataType;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.SortKeys;

/**
 * A set of values of one type, as {@linkplain SortKeys keys}. Ascending cuts divide all values into
 * stretches, which are by turns inside and outside the set.
 */
public record Ranges(KeyOrder order, boolean startsInside, List<Ranges.Cut> cuts)
    implements Serializable {

  /** A place just below or just above a key. */
  record Cut(byte[] key, boolean above) implements Serializable {
    @Override
    public boolean equals(Object other) {
      return other instanceof Cut that && above == that.above && Arrays.equals(key, that.key);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(key);
    }
  }

  static Ranges all(KeyOrder order) {
    return new Ranges(order, true, List.of());
  }

  static Ranges below(KeyOrder order, byte[] key, boolean inclusive) {
    return new Ranges(order, true, List.of(new Cut(key, inclusive)));
  }

  static Ranges points(KeyOrder order, List<byte[]> keys) {
    List<Cut> cuts = new ArrayList<>();
    for (byte[] key : keys.stream().sorted(order).toList()) {
      if (cuts.isEmpty() || order.compare(cuts.get(cuts.size() - 1).key, key) != 0) {
        cuts.add(new Cut(key, false));
        cuts.add(new Cut(key, true));
      }
    }
    return new Ranges(order, false, cuts);
  }

  /** The set of some Catalyst values, without NULL. */
  public static Ranges ofValues(Collection<?> values, DataType type) {
    return points(
        KeyOrder.of(type),
        values.stream().filter(Objects::nonNull).map(value -> SortKeys.of(value, type)).toList());
  }

  /** The byte strings that start with a prefix. The order must be the binary one. */
  static Ranges startingWith(KeyOrder order, byte[] prefix) {
    for (int length = prefix.length; length > 0; length--) {
      byte[] next = Arrays.copyOf(prefix, length);
      if (++next[length - 1] != 0) {
        return new Ranges(order, false, List.of(new Cut(prefix, false), new Cut(next, false)));
      }
    }
    return below(order, prefix, false).complement();
  }

  Ranges complement() {
    return new Ranges(order, !startsInside, cuts);
  }

  /** The intersection, or the union. */
  Ranges combine(Ranges other, boolean needsBoth) {
    List<Cut> merged = new ArrayList<>();
    boolean starts =
        needsBoth ? isInside(0) && other.isInside(0) : isInside(0) || other.isInside(0);
    boolean inside = starts;
    for (int mine = 0, theirs = 0; mine < cuts.size() || theirs < other.cuts.size(); ) {
      int first;
      if (mine == cuts.size() || theirs == other.cuts.size()) {
        first = mine == cuts.size() ? 1 : -1;
      } else {
        first = compare(cuts.get(mine), other.cuts.get(theirs));
      }
      Cut cut = first <= 0 ? cuts.get(mine) : other.cuts.get(theirs);
      mine += first <= 0 ? 1 : 0;
      theirs += first >= 0 ? 1 : 0;
      boolean next =
          needsBoth
              ? isInside(mine) && other.isInside(theirs)
              : isInside(mine) || other.isInside(theirs);
      if (next != inside) {
        merged.add(cut);
        inside = next;
      }
    }
    return new Ranges(order, starts, merged);
  }

  /** A superset of a set of points that has at most so many ranges. */
  Ranges coarsened(int mostRanges) {
    int stride = 2 * ((cuts.size() / 2 + mostRanges - 1) / mostRanges);
    List<Cut> outer = new ArrayList<>();
    for (int first = 0; first < cuts.size(); first += stride) {
      outer.add(cuts.get(first));
      outer.add(cuts.get(Math.min(first + stride, cuts.size()) - 1));
    }
    return new Ranges(order, startsInside, outer);
  }

  /** The stretch that a key lies in, which is the number of cuts below it. */
  int stretchOf(byte[] bytes, int from, int to) {
    int low = 0;
    int high = cuts.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      Cut cut = cuts.get(middle);
      int side = order.compare(bytes, from, to, cut.key, 0, cut.key.length);
      if (side > 0 || (side == 0 && !cut.above)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  boolean isInside(int stretch) {
    return startsInside == (stretch % 2 == 0);
  }

  private int compare(Cut left, Cut right) {
    int byKey = order.compare(left.key, right.key);
    return byKey != 0 ? byKey : Boolean.compare(left.above, right.above);
  }
}
