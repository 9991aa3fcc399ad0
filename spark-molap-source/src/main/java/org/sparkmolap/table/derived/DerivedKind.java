package org.sparkmolap.table.derived;

import java.util.List;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;

/** Finds the derived data of one kind. It leaves out none for being damaged. */
public interface DerivedKind {
  /** Those that are stored in a namespace, or with one of its tables. */
  List<? extends Derivation<?>> in(Warehouse warehouse, Namespace namespace);

  /** Those that were made from a table, or that are too damaged to tell. */
  List<? extends Derivation<?>> from(Table table);
}
