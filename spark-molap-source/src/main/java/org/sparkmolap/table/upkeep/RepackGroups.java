package org.sparkmolap.table.upkeep;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.manifest.ManifestEntry;

/** Chooses the data files that compaction rewrites together. */
public final class RepackGroups {
  private RepackGroups() {}

  /**
   * Files that came before and after some derived data was made are never in one group. So the
   * derived data can still find the rows that it lacks.
   *
   * @param minWrites a group is left out unless its files come from this many separate writes, or
   *     one has deleted rows
   */
  public static List<FileSet> of(
      Snapshot snapshot, List<Derivation<?>> derived, Predicate<DataFile> wanted, int minWrites) {
    List<Long> borders =
        derived.stream()
            .flatMap(data -> LifeCycle.heldVersions(data).stream())
            .filter(snapshot.state()::descendsFrom)
            .map(DataVersion::sequence)
            .toList();
    Map<Long, List<ManifestEntry>> groups = new TreeMap<>();
    snapshot.forEach(
        totals -> true,
        entry -> {
          if (wanted.test(entry.file())) {
            long bordersBefore = borders.stream().filter(border -> border < entry.last()).count();
            groups.computeIfAbsent(bordersBefore, unused -> new ArrayList<>()).add(entry);
          }
        });
    return groups.values().stream()
        .filter(
            group ->
                group.stream().map(ManifestEntry::last).distinct().count() >= minWrites
                    || group.stream().anyMatch(entry -> entry.file().hiddenRows() > 0))
        .map(group -> snapshot.files().withFiles(group.stream().map(ManifestEntry::file).toList()))
        .toList();
  }
}
