package org.sparkmolap.read;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.PerQuery;
import org.sparkmolap.table.Table;

/**
 * What {@code Dataset.inputFiles} lists for a table's files.
 *
 * @param instead the files of the table that the query named, if this one is its mirror
 */
public record InputFiles(FileSet files, Optional<Supplier<String[]>> instead) {
  private record Substitute(Path root) {}

  /** For the query that is being optimized. */
  public static InputFiles of(FileSet files) {
    return new InputFiles(files, PerQuery.find(new Substitute(files.root())));
  }

  /** Has the query that is being optimized list other files for a table. */
  public static void substitute(Table mirror, Supplier<String[]> others) {
    PerQuery.first(new Substitute(mirror.folder()), () -> others);
  }

  /** As URIs, the way that {@code input_file_name()} gives them. */
  public String[] locations() {
    if (instead.isPresent()) {
      return instead.get().get();
    }
    List<String> locations = new ArrayList<>();
    files.forEach(file -> locations.add(file.location(files.root()).toUri().toString()));
    return locations.toArray(String[]::new);
  }
}
