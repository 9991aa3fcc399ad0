package org.sparkmolap.table;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.error.SourceError;

/** Resolves the names that users type, with errors that list the valid choices. */
public final class Names {
  private static final int MOST_CHOICES = 50;

  private Names() {}

  /** Whether two names of columns or keys are the same, as Spark's case setting says. */
  public static boolean same(String left, String right) {
    return SQLConf.get().caseSensitiveAnalysis()
        ? left.equals(right)
        : left.equalsIgnoreCase(right);
  }

  /**
   * Finds a top-level column.
   *
   * @param action what cannot be done without it, such as "add key pk"
   * @param owner what the error calls the table
   */
  public static StructField column(StructType schema, String name, String action, Object owner) {
    return Arrays.stream(schema.fields())
        .filter(field -> field.name().equals(name))
        .findFirst()
        .or(() -> Arrays.stream(schema.fields()).filter(f -> same(f.name(), name)).findFirst())
        .orElseThrow(
            () ->
                SourceError.NO_SUCH_COLUMN
                    .with(action, owner, name, choices("columns", List.of(schema.names())))
                    .illegalArgument());
  }

  /** The error for a table that its namespace does not hold. */
  public static IllegalArgumentException noTable(String action, Namespace namespace, String name) {
    List<String> tables = namespace.tables().stream().map(Table::toString).toList();
    return SourceError.NO_SUCH_TABLE
        .with(
            action,
            new TableName(namespace.name(), name),
            choices("tables in " + namespace, tables))
        .illegalArgument();
  }

  /** A sentence such as "The columns are: a, b." */
  public static String choices(String plural, Collection<?> choices) {
    if (choices.isEmpty()) {
      return "There are no " + plural + ".";
    }
    String more =
        choices.size() > MOST_CHOICES ? " and " + (choices.size() - MOST_CHOICES) + " more" : "";
    return choices.stream()
        .limit(MOST_CHOICES)
        .map(String::valueOf)
        .collect(Collectors.joining(", ", "The " + plural + " are: ", more + "."));
  }

  /**
   * A prefix, with as many more underscores before it as it takes for no column to start with it.
   */
  public static String unusedPrefix(String prefix, StructType columns) {
    return Arrays.stream(columns.fieldNames())
            .anyMatch(name -> name.toLowerCase(Locale.ROOT).startsWith(prefix))
        ? unusedPrefix("_" + prefix, columns)
        : prefix;
  }
}
