package org.sparkmolap.mirror.source;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.sql.functions;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * The files of a source. Each has a key, made of its name, and a fingerprint of all else that
 * decides its rows. Files that share a key count as one.
 */
public final class SourceFiles {
  /** That of Spark's {@code xxhash64}, which computes the key of each row's file. */
  private static final long SEED = 42;

  private final Map<Long, Long> fingerprints = new TreeMap<>();

  static long keyOf(String name) {
    return XXH64.hashUTF8String(UTF8String.fromString(name), SEED);
  }

  /** The key of the name in a column. */
  public static Column keyOf(Column name) {
    return functions.xxhash64(name);
  }

  void add(String name, List<?> facts) {
    fingerprints.merge(
        keyOf(name), Fingerprints.number(List.of(name, Fingerprints.text(facts))), Long::sum);
  }

  public static SourceFiles decode(String stored) {
    SourceFiles files = new SourceFiles();
    for (ByteBuffer in = ByteBuffer.wrap(Base64.getDecoder().decode(stored)); in.hasRemaining(); ) {
      files.fingerprints.put(in.getLong(), in.getLong());
    }
    return files;
  }

  public String encode() {
    ByteBuffer out = ByteBuffer.allocate(2 * Long.BYTES * fingerprints.size());
    fingerprints.forEach((key, fingerprint) -> out.putLong(key).putLong(fingerprint));
    return Base64.getEncoder().encodeToString(out.array());
  }

  public Set<Long> keys() {
    return Collections.unmodifiableSet(fingerprints.keySet());
  }

  /** The keys of those that the others lack, or have in another form. */
  public Set<Long> notIn(SourceFiles others) {
    return fingerprints.entrySet().stream()
        .filter(file -> !file.getValue().equals(others.fingerprints.get(file.getKey())))
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }
}
