package org.sparkmolap.format.file;

import java.util.ArrayList;
import java.util.List;

/** Bytes of a file that one request reads. */
record Range(long start, long end) {
  int length() {
    return (int) (end - start);
  }

  /**
   * Ascending ranges, joined across gaps of up to so many bytes unless they would grow too long.
   */
  static List<Range> merged(List<Range> ascending, long gap, long longest) {
    List<Range> merged = new ArrayList<>();
    for (Range next : ascending) {
      Range last = merged.isEmpty() ? null : merged.get(merged.size() - 1);
      if (last != null
          && (next.start < last.end
              || (next.start - last.end <= gap && next.end - last.start <= longest))) {
        merged.set(merged.size() - 1, new Range(last.start, Math.max(last.end, next.end)));
      } else {
        merged.add(next);
      }
    }
    return merged;
  }
}
