package org.sparkmolap.write;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/**
 * Chooses dimensions for a table that names none. Most warehouse queries filter on a date, and each
 * further dimension weakens the others. So it takes the first date and one category; or, with no
 * date, up to three categories.
 */
final class AutoDimensions {
  /** Warehouses often hold a date as a number or as text: {@code order_date_key}, {@code dt}. */
  private static final Pattern DATE_NAME =
      Pattern.compile("(?i)(^|[^a-z])(date|day|dt)([^a-z]|key|$)|(?-i)[a-z]Date([A-Z]|$)");

  private static final int DATE_CANDIDATES = 2;
  private static final int CATEGORY_CANDIDATES = 4;
  private static final int MAX_CATEGORY_VALUES = 1000;
  private static final int WITH_A_DATE = 2;
  private static final int WITHOUT_A_DATE = 3;

  /** A column that is this much one value, or NULL, divides too little. */
  private static final double MAX_SHARE_OF_ONE_VALUE = 0.95;

  private AutoDimensions() {}

  /** The columns worth sampling, best first. Text is likelier to be a category than a number is. */
  static List<String> candidates(StructType schema) {
    List<StructField> others = Arrays.stream(schema.fields()).filter(f -> !isDate(f)).toList();
    return Stream.of(
            dates(schema).limit(DATE_CANDIDATES),
            others.stream().filter(f -> isLabel(f.dataType())).limit(CATEGORY_CANDIDATES),
            others.stream()
                .filter(f -> f.dataType() instanceof IntegralType)
                .limit(CATEGORY_CANDIDATES))
        .flatMap(fields -> fields.map(StructField::name))
        .toList();
  }

  /** The choice for rows that cannot be sampled: the first date. */
  static List<String> guess(StructType schema) {
    return dates(schema).limit(1).map(StructField::name).toList();
  }

  /** Chooses from a sample of the {@link #candidates}. */
  static List<String> choose(Sample sample) {
    List<String> dates = new ArrayList<>();
    List<String> categories = new ArrayList<>();
    int rows = sample.values().size();
    StructField[] fields = sample.columns().fields();
    for (int column = 0; column < fields.length; column++) {
      Map<@Nullable Object, Integer> counts = new HashMap<>();
      for (@Nullable Object[] row : sample.values()) {
        counts.merge(row[column], 1, Integer::sum);
      }
      if (isDate(fields[column])) {
        // One load often holds one day, so a date need only be there.
        if (rows > 0 && counts.getOrDefault(null, 0) <= rows * MAX_SHARE_OF_ONE_VALUE) {
          dates.add(fields[column].name());
        }
      } else if (counts.size() <= Math.min(MAX_CATEGORY_VALUES, rows / 4)
          && counts.values().stream().allMatch(n -> n <= rows * MAX_SHARE_OF_ONE_VALUE)
          && rows > 0) {
        categories.add(fields[column].name());
      }
    }
    return Stream.of(dates.stream().limit(1), categories.stream(), dates.stream().skip(1))
        .flatMap(names -> names)
        .limit(dates.isEmpty() ? WITHOUT_A_DATE : WITH_A_DATE)
        .toList();
  }

  private static Stream<StructField> dates(StructType schema) {
    List<StructField> dates = Arrays.stream(schema.fields()).filter(f -> isDate(f)).toList();
    return Stream.concat(
        dates.stream().filter(f -> isTemporal(f.dataType())),
        dates.stream().filter(f -> !isTemporal(f.dataType())));
  }

  private static boolean isDate(StructField field) {
    DataType type = field.dataType();
    return isTemporal(type)
        || ((type instanceof IntegralType || type instanceof StringType)
            && DATE_NAME.matcher(field.name()).find());
  }

  private static boolean isTemporal(DataType type) {
    return type instanceof DateType
        || type instanceof TimestampType
        || type instanceof TimestampNTZType;
  }

  private static boolean isLabel(DataType type) {
    return type instanceof StringType || type instanceof BooleanType;
  }
}
