package org.sparkmolap.table.manifest;

import java.util.List;

/**
 * An immutable file that lists either data files or further manifests.
 *
 * @param entries none in a branch
 * @param children none in a leaf
 * @param memory about how many bytes it takes, apart from summaries that can be decoded again
 */
public record Manifest(
    List<ManifestEntry> entries, List<Child> children, Totals totals, int memory) {
  /** A listed manifest. Its totals let a query pass over it unread. */
  public record Child(ManifestRef ref, Totals totals) {}
}
