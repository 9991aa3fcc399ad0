package org.sparkmolap.table.upkeep;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.sparkmolap.table.log.CommitLog;

/**
 * Which commits of a log stay.
 *
 * @param olderThan those made before it may go; if empty, those that were superseded more than five
 *     days ago, which no running query still reads
 * @param retainLast how many of the newest stay whatever their age; at least 1
 */
public record Retention(Optional<Instant> olderThan, int retainLast) {
  private static final Duration DEFAULT_AGE = Duration.ofDays(5);

  /** The versions that go, oldest first. They need not be readable. */
  List<Long> expired(CommitLog<?> log) {
    Instant cutoff = olderThan.orElseGet(() -> Instant.now().minus(DEFAULT_AGE));
    List<Long> versions = log.versions();
    for (int last = versions.size() - 1 - retainLast; last >= 0; last--) {
      long dated = versions.get(olderThan.isPresent() ? last : last + 1);
      if (log.salvage(dated)
          .filter(commit -> Instant.ofEpochMilli(commit.timestampMillis()).isBefore(cutoff))
          .isPresent()) {
        return versions.subList(0, last + 1);
      }
    }
    return List.of();
  }
}
