package org.sparkmolap.table;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.manifest.ManifestRef;

/**
 * What a table's snapshot file holds. Its size does not grow with the number of commits.
 *
 * @param tableId drawn when the table is created
 * @param rolledBack the versions of this lineage that a rollback has undone
 * @param epochs the last {@link Epoch} that each writer committed
 * @param updates null unless this very commit updated rows
 */
public record TableState(
    String tableId,
    String operation,
    TableDefinition definition,
    DataVersion dataVersion,
    List<VersionRange> rolledBack,
    List<ManifestRef> manifests,
    Map<String, Long> epochs,
    @Nullable Updates updates) {
  /**
   * The rows that a commit updated, as opposed to those that it only deleted or inserted.
   *
   * @param before lists data files whose deletion vectors hold just the rows' old positions
   * @param after lists the new files that hold the rows
   */
  public record Updates(List<ManifestRef> before, List<ManifestRef> after) {}

  /** Every manifest that it names itself. */
  public List<ManifestRef> roots() {
    return updates == null
        ? manifests
        : Stream.of(manifests, updates.before(), updates.after()).flatMap(List::stream).toList();
  }

  /** Both ends belong to it. */
  record VersionRange(long first, long last) {
    boolean contains(long version) {
      return first <= version && version <= last;
    }
  }

  /** Whether these rows are the rows of an earlier data version, and appended ones. */
  public boolean descendsFrom(DataVersion earlier) {
    return earlier.lineage().equals(dataVersion.lineage())
        && earlier.sequence() <= dataVersion.sequence()
        && rolledBack.stream().noneMatch(range -> range.contains(earlier.sequence()));
  }
}
