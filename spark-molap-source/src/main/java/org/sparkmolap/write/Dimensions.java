package org.sparkmolap.write;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.partition.ChunkOrder;

/** Reads and checks the dimensions that a user names. */
public final class Dimensions {
  /** The name of the option and of the table property. */
  public static final String OPTION = "dimensions";

  private static final Pattern NAME =
      Pattern.compile("\\G\\s*+(?:`((?:[^`]|``)++)`\\s*+|([^,`]++))(,|\\z)");

  private Dimensions() {}

  /**
   * Returns the schema's own spelling of each name in a list such as {@code day, `a,b`}. A blank
   * list has none.
   */
  public static List<String> parse(String list, StructType schema, boolean caseSensitive) {
    List<String> names = new ArrayList<>();
    Matcher next = NAME.matcher(list);
    for (boolean more = !list.isBlank(); more; more = next.group(3).equals(",")) {
      if (!next.find()) {
        throw SourceError.INVALID_DIMENSION_LIST.with(list).illegalArgument();
      }
      names.add(next.group(1) == null ? next.group(2).strip() : next.group(1).replace("``", "`"));
    }
    return resolve(names, schema, caseSensitive);
  }

  /** Returns the schema's own spelling of each name, and refuses what cannot be a dimension. */
  public static List<String> resolve(List<String> names, StructType schema, boolean caseSensitive) {
    List<String> columns = List.of(schema.fieldNames());
    List<String> resolved = new ArrayList<>();
    for (String name : names) {
      resolved.add(
          caseSensitive || columns.contains(name)
              ? name
              : columns.stream().filter(name::equalsIgnoreCase).findFirst().orElse(name));
    }
    check(resolved, schema);
    return List.copyOf(resolved);
  }

  public static void check(List<String> names, StructType schema) {
    if (names.size() > ChunkOrder.MAX_DIMENSIONS) {
      throw SourceError.TOO_MANY_DIMENSIONS
          .with(names.size(), ChunkOrder.MAX_DIMENSIONS)
          .illegalArgument();
    }
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (schema.getFieldIndex(name).isEmpty()) {
        throw refusal(name, "there is no such column", schema);
      }
      DataType type = schema.apply(name).dataType();
      if (!StorableTypes.isOrdered(type)) {
        throw refusal(name, "its type " + type.sql() + " is not atomic and ordered", schema);
      }
      if (!seen.add(name)) {
        throw SourceError.REPEATED_DIMENSION.with(name).illegalArgument();
      }
    }
  }

  private static IllegalArgumentException refusal(String name, String why, StructType schema) {
    List<String> valid =
        Arrays.stream(schema.fields())
            .filter(field -> StorableTypes.isOrdered(field.dataType()))
            .map(field -> field.name())
            .toList();
    return SourceError.INVALID_DIMENSION
        .with(
            name,
            why,
            valid.isEmpty() ? "Leave it out" : "Choose from: " + String.join(", ", valid))
        .illegalArgument();
  }
}
