package org.sparkmolap.table.manifest;

import static java.util.stream.Collectors.toSet;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.table.DataFile;

/** Some data files, and where in a tree of manifests their bounds allow them to be. */
public final class WantedFiles {
  private final Set<String> paths;

  /** Of those fields in which every file has bounds that compare as bytes. */
  private final Map<Integer, ColumnSummary> bounds = new HashMap<>();

  public WantedFiles(List<DataFile> files) {
    this.paths = files.stream().map(DataFile::path).collect(toSet());
    Set<Integer> fields = files.isEmpty() ? Set.of() : files.get(0).summaries().keySet();
    Totals all =
        Totals.of(files.stream().map(file -> ManifestEntry.of(file).totals()).toList(), fields);
    for (int field : fields) {
      if (files.stream().allMatch(file -> isBounded(file.summaries().get(field)))) {
        bounds.put(field, all.summary(field));
      }
    }
  }

  /** Whatever rows it has lost since. */
  public boolean include(DataFile file) {
    return paths.contains(file.path());
  }

  public boolean mayBeUnder(Totals manifest) {
    return bounds.entrySet().stream()
        .allMatch(wanted -> overlap(wanted.getValue(), manifest.summary(wanted.getKey())));
  }

  private static boolean overlap(ColumnSummary wanted, ColumnSummary listed) {
    return !isBounded(listed)
        || (Arrays.compareUnsigned(wanted.lower(), listed.upper()) <= 0
            && Arrays.compareUnsigned(listed.lower(), wanted.upper()) <= 0);
  }

  private static boolean isBounded(@Nullable ColumnSummary summary) {
    return summary != null
        && summary.values() > 0
        && summary.boundedIn(KeyOrder.of(DataTypes.BinaryType));
  }
}
