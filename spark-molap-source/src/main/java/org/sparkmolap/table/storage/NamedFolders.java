package org.sparkmolap.table.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.error.SourceError;

/**
 * The sub-folders of a folder, by users' names, which ignore case. A name of any characters becomes
 * one path segment that does not start with an underscore, as all of our own folders do.
 */
public record NamedFolders(Storage storage, Path parent) {
  private static final int MAX_LENGTH = 255;
  private static final Pattern ENCODED = Pattern.compile("(?!_)(?:[a-z0-9_-]|%[0-9a-f]{2})++");

  /** Whether something can have this name. */
  public static boolean isLegal(String name) {
    return !name.isEmpty() && encode(name).length() <= MAX_LENGTH;
  }

  public Path folder(String name) {
    if (!isLegal(name)) {
      throw SourceError.NAME_LENGTH.with(name, MAX_LENGTH).illegalArgument();
    }
    return new Path(parent, encode(name));
  }

  /** The names that have a folder, sorted. A folder need not hold a commit yet. */
  public List<String> names() {
    return storage.names(parent).stream()
        .flatMap(segment -> decode(segment).stream())
        .sorted()
        .toList();
  }

  /** The name whose folder this is, if any name has it. */
  public static Optional<String> nameOf(Path folder) {
    return decode(folder.getName());
  }

  private static Optional<String> decode(String segment) {
    return Optional.of(segment)
        .filter(ENCODED.asMatchPredicate())
        .map(text -> URLDecoder.decode(text, UTF_8))
        .filter(name -> encode(name).equals(segment));
  }

  private static String encode(String name) {
    StringBuilder segment = new StringBuilder();
    for (byte b : name.toLowerCase(Locale.ROOT).getBytes(UTF_8)) {
      boolean alphanumeric = (b >= 'a' && b <= 'z') || (b >= '0' && b <= '9');
      if (alphanumeric || b == '-' || (b == '_' && !segment.isEmpty())) {
        segment.append((char) b);
      } else {
        segment.append('%').append(HexFormat.of().toHexDigits(b));
      }
    }
    return segment.toString();
  }
}
