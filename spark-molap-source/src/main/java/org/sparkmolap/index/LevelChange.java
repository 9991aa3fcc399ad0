package org.sparkmolap.index;

import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.derived.Derivation;

/**
 * What a procedure did to one level.
 *
 * @param filesRead of the step's table; for a reorganisation, of the level itself
 */
public record LevelChange(String action, long filesRead, long rowsRead) {
  static final LevelChange NONE = new LevelChange("unchanged", 0, 0);

  static final LevelChange LEFT_STALE = new LevelChange("stale", 0, 0);

  static LevelChange extended(RowChanges read) {
    return new LevelChange("extended", read.added().count() + read.removed().count(), read.rows());
  }

  static LevelChange of(String action, FileSet read) {
    return new LevelChange(action, read.count(), read.rows());
  }

  Derivation.Action effect() {
    return switch (action) {
      case "extended" -> Derivation.Action.EXTENDED;
      case "rebuilt" -> Derivation.Action.REBUILT;
      default -> Derivation.Action.NONE;
    };
  }
}
