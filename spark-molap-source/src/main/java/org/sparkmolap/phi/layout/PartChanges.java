package org.sparkmolap.phi.layout;

import org.sparkmolap.table.FileSet;

/**
 * What one table's part lacks. A first build is the case in which all rows are new.
 *
 * @param old the rows that stay where they are, which may be none
 * @param added the table's other rows
 */
record PartChanges(TablePart old, FileSet added) {
  boolean isEmpty() {
    return added.rows() == 0;
  }
}
