package org.sparkmolap.index;

import java.util.ArrayList;
import java.util.List;

/**
 * What a commit of an index holds.
 *
 * @param id tells this index from an earlier or later one of the same name
 * @param levels in the order of the path
 */
public record IndexState(String id, List<Level> levels) {
  List<Step> steps() {
    return levels.stream().map(Level::step).toList();
  }

  IndexState with(int index, Level level) {
    List<Level> changed = new ArrayList<>(levels);
    changed.set(index, level);
    return new IndexState(id, List.copyOf(changed));
  }
}
