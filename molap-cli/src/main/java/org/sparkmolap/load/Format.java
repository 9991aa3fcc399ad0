package org.sparkmolap.load;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The kinds of file that can be loaded. */
enum Format {
  PARQUET("parquet", "parq", "pq"),
  CSV("csv", "tsv", "tab", "psv", "txt"),
  JSON("json", "jsonl", "ndjson");

  private static final String COMPRESSION = "\\.(gz|bz2)$";

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> extensions;

  Format(String... extensions) {
    this.extensions = List.of(extensions);
  }

  static Optional<Format> of(String fileName) {
    String name = fileName.toLowerCase(Locale.ROOT).replaceFirst(COMPRESSION, "");
    return Stream.of(values())
        .filter(format -> format.extensions.stream().anyMatch(end -> name.endsWith("." + end)))
        .findFirst();
  }

  static String withoutExtension(String fileName) {
    return fileName.replaceFirst(COMPRESSION, "").replaceFirst("(?<=.)\\.[^.]*$", "");
  }
}
