package org.sparkmolap.table.manifest;

import org.sparkmolap.table.DataFile;

/** A data file whose rows came with the versions from {@code first} to {@code last}. */
public record ManifestEntry(DataFile file, long first, long last) {
  /** For derived data, whose files belong to no version. */
  public static ManifestEntry of(DataFile file) {
    return new ManifestEntry(file, 0, 0);
  }

  public Totals totals() {
    return new Totals(
        1,
        file.rows(),
        file.hiddenRows(),
        file.bytes(),
        file.containers(),
        first,
        last,
        file.summaries());
  }
}
