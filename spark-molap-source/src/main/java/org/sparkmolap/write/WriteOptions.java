package org.sparkmolap.write;

import static java.util.stream.Collectors.joining;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.sparkmolap.base.setting.Quantity;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.partition.Packing;

/**
 * How rows are packed.
 *
 * @param containerBytes about the most that a container takes in its file
 */
public record WriteOptions(Packing packing, long containerBytes) implements Serializable {
  public static final String PACKING = "packing";
  public static final String CONTAINER_SIZE = "container-size";
  public static final WriteOptions DEFAULT = new WriteOptions(Packing.HILBERT, 256 << 10);

  private static final String AUTO = "auto";
  private static final Quantity SIZE = Quantity.size(CONTAINER_SIZE, "256k").between("1k", "16m");

  /** Reads a table's properties, and refuses a bad value. Other keys are ignored. */
  public static WriteOptions parse(Map<String, String> properties) {
    return DEFAULT.overriddenBy(properties);
  }

  /** These options, but for those that the settings name, in any letter case. */
  WriteOptions overriddenBy(Map<String, String> settings) {
    Map<String, String> given = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    given.putAll(settings);
    String packingName = given.get(PACKING);
    String size = given.get(CONTAINER_SIZE);
    return new WriteOptions(
        packingName == null ? packing : parsePacking(packingName.strip()),
        size == null ? containerBytes : SIZE.parse(size));
  }

  private static Packing parsePacking(String name) {
    if (name.equalsIgnoreCase(AUTO)) {
      return DEFAULT.packing();
    }
    for (Packing packing : Packing.values()) {
      if (packing.label().equalsIgnoreCase(name)) {
        return packing;
      }
    }
    throw SourceError.NO_SUCH_PACKING
        .with(
            name, AUTO, Arrays.stream(Packing.values()).map(Packing::label).collect(joining(", ")))
        .illegalArgument();
  }
}
