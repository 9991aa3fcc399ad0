package org.sparkmolap.table.derived;

import java.util.Optional;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.RowChanges;

/** Rows that derived data is made from, as they stood at one moment. */
public interface Source {
  /** Tells it from the other sources of a warehouse. */
  String name();

  DataVersion version();

  /** How many rows it has. This is cheap, however many files they lie in. */
  long rowCount();

  FileSet rows();

  /**
   * The rows that an earlier version lacked. Empty if it cannot tell, or if rows have gone since.
   */
  Optional<FileSet> addedSince(DataVersion earlier);

  /** The rows that have come and gone since an earlier version. Empty if it cannot tell. */
  Optional<RowChanges> changesSince(DataVersion earlier);
}
