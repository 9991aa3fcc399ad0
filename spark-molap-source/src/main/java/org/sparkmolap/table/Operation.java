package org.sparkmolap.table;

import java.util.Locale;

/** What a commit did to a table. */
public enum Operation {
  CREATE,
  REPLACE,
  APPEND,
  OVERWRITE,
  DELETE,
  UPDATE,
  MERGE,
  /** Compaction, which leaves the rows as they are. */
  REWRITE,
  ALTER,
  ROLLBACK;

  /** As a snapshot stores it and users see it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
