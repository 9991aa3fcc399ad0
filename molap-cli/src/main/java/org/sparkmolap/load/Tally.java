package org.sparkmolap.load;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/** Counts something that happens to values or rows, so that one note can tell of all of them. */
final class Tally {
  private long count;
  private @Nullable Spot first;

  void add(Spot spot) {
    first = count++ == 0 ? spot : first;
  }

  long count() {
    return count;
  }

  Optional<Spot> first() {
    return Optional.ofNullable(first);
  }

  /** Says nothing if it never happened. */
  void report(String what, Consumer<String> notes) {
    if (count > 0) {
      notes.accept(
          "%s (%d in all, first on %s)"
              .formatted(what, count, Objects.requireNonNull(first).place()));
    }
  }
}
