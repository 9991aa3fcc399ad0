package org.sparkmolap.read.filter;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sparkmolap.read.filter.Condition.Constant;

/** AND, or OR, of two or more conditions. */
public record Junction(boolean needsAll, List<Condition> parts) implements Condition {

  public static Condition and(List<Condition> parts) {
    return of(true, parts);
  }

  /** Flattens, drops constants, and joins the tests of one column's values into one. */
  static Condition of(boolean needsAll, List<Condition> parts) {
    List<Condition> kept = new ArrayList<>();
    Map<Integer, InRanges> ranges = new LinkedHashMap<>();
    for (Condition part : parts) {
      boolean nested = part instanceof Junction junction && junction.needsAll == needsAll;
      for (Condition leaf : nested ? ((Junction) part).parts : List.of(part)) {
        if (leaf == Constant.of(!needsAll)) {
          return leaf;
        } else if (leaf instanceof InRanges range) {
          ranges.merge(range.slot(), range, (left, right) -> left.combine(right, needsAll));
        } else if (leaf != Constant.of(needsAll)) {
          kept.add(leaf);
        }
      }
    }
    kept.addAll(0, ranges.values());
    kept.sort(Comparator.comparingInt(Condition::cost));
    if (kept.size() <= 1) {
      return kept.isEmpty() ? Constant.of(needsAll) : kept.get(0);
    }
    return new Junction(needsAll, kept);
  }

  @Override
  public Condition given(Summaries summaries) throws IOException {
    List<Condition> left = new ArrayList<>();
    for (Condition part : parts) {
      Condition rest = part.given(summaries);
      if (rest == Constant.of(!needsAll)) {
        return rest;
      }
      left.add(rest);
    }
    return of(needsAll, left);
  }

  @Override
  public void filter(PassingRows rows) throws IOException {
    if (!needsAll) {
      rows.keepPassingAny(parts);
      return;
    }
    for (int part = 0; part < parts.size() && rows.count() > 0; part++) {
      parts.get(part).filter(rows);
    }
  }

  @Override
  public int cost() {
    return parts.stream().mapToInt(Condition::cost).sum();
  }
}
