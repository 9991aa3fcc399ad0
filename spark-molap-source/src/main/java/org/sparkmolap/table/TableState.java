package org.sparkmolap.table;

import java.util.List;
import java.util.Map;
import org.sparkmolap.table.manifest.ManifestRef;

/**
 * What a table's snapshot file holds. Its size does not grow with the number of commits.
 *
 * @param tableId drawn when the table is created
 * @param rolledBack the versions of this lineage that a rollback has undone
 * @param epochs the last {@link Epoch} that each writer committed
 */
public record TableState(
    String tableId,
    String operation,
    TableDefinition definition,
    DataVersion dataVersion,
    List<VersionRange> rolledBack,
    List<ManifestRef> manifests,
    Map<String, Long> epochs) {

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
