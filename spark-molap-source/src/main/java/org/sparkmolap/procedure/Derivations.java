package org.sparkmolap.procedure;

import java.util.List;
import org.sparkmolap.cube.Cube;
import org.sparkmolap.index.PathIndex;
import org.sparkmolap.phi.layout.Layout;
import org.sparkmolap.table.CachedQueries;
import org.sparkmolap.table.DerivedData;
import org.sparkmolap.table.Table;

/** The kinds of derived data that upkeep takes care of. */
final class Derivations {
  private static final List<DerivedData.Finder> KINDS =
      List.of(Layout.FINDER, Cube.FINDER, PathIndex::derivedFrom);

  private Derivations() {}

  static List<DerivedData<?>> of(Table table) {
    return KINDS.stream().flatMap(kind -> kind.derivedFrom(table).stream()).toList();
  }

  /** After upkeep has deleted files. Those of a layout serve the namespace's other tables too. */
  static void refreshCachedReaders(Table table) {
    CachedQueries.refreshReadersOf(table.namespace().orElseThrow().folder());
  }
}
