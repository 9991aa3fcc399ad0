package org.sparkmolap.fuzz;

import java.util.List;
import java.util.function.UnaryOperator;

/** Columns that hold the primary key of the target table: its own, or a foreign key to it. */
record Key(String target, List<Column> columns, boolean primary) {
  Key map(UnaryOperator<Column> change) {
    return new Key(target, columns.stream().map(change).toList(), primary);
  }
}
