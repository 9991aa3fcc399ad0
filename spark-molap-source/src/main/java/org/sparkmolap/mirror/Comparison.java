package org.sparkmolap.mirror;

import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.sparkmolap.mirror.source.SourceFiles;
import org.sparkmolap.mirror.source.SourceTable;
import org.sparkmolap.table.Mirrored;

/**
 * How the files that a mirror holds stand to one state of its source. A file that has changed is
 * both lost and gained.
 *
 * @param now gives all files of that state
 */
record Comparison(Set<Long> gained, Set<Long> lost, Supplier<SourceFiles> now) {
  /**
   * Lists the source's files, unless its version is the one that is held. Empty if no row is of
   * use.
   */
  static Optional<Comparison> of(Mirrored held, SourceTable source) {
    if (!held.place().equals(source.place()) || !held.identity().equals(source.identity())) {
      return Optional.empty();
    }
    if (source.version().filter(version -> version.equals(held.version())).isPresent()) {
      return Optional.of(
          new Comparison(Set.of(), Set.of(), () -> SourceFiles.decode(held.files())));
    }
    SourceFiles before = SourceFiles.decode(held.files());
    SourceFiles now = source.files();
    return Optional.of(new Comparison(now.notIn(before), before.notIn(now), () -> now));
  }

  boolean sameFiles() {
    return gained.isEmpty() && lost.isEmpty();
  }
}
