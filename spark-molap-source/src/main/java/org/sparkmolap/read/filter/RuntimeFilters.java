package org.sparkmolap.read.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.Kind;

/** The keys of a join's other side, which Spark hands to a scan as IN lists once it has them. */
public final class RuntimeFilters {
  /** Every task gets a copy of the filter, so a longer list is widened into this many ranges. */
  private static final int MOST_RANGES = 2048;

  private RuntimeFilters() {}

  /** Containers have narrow bounds only in dimensions. */
  public static NamedReference[] worthFiltering(List<String> dimensions, StructType readSchema) {
    return Arrays.stream(readSchema.fields())
        .filter(field -> dimensions.contains(field.name()) && isFilterable(field))
        .map(field -> reference(field.name()))
        .toArray(NamedReference[]::new);
  }

  public static NamedReference reference(String column) {
    return Expressions.column("`" + column.replace("`", "``") + "`");
  }

  public static Condition translate(Predicate[] predicates, List<StructField> output) {
    List<Condition> conditions = new ArrayList<>();
    for (Predicate predicate : predicates) {
      for (int slot = 0; slot < output.size(); slot++) {
        StructField field = output.get(slot);
        if (isListOf(predicate, field)) {
          List<?> values =
              Arrays.stream(predicate.children())
                  .skip(1)
                  .map(item -> ((Literal<?>) item).value())
                  .toList();
          Ranges keys = Ranges.ofValues(values, field.dataType()).coarsened(MOST_RANGES);
          conditions.add(new InRanges(slot, Kind.of(field.dataType()), keys));
        }
      }
    }
    return Junction.and(conditions);
  }

  /** Joins on collated strings pass on sort keys, not the strings. */
  private static boolean isFilterable(StructField field) {
    return Kind.of(field.dataType()).isOrdered() && KeyOrder.of(field.dataType()).isBinary();
  }

  private static boolean isListOf(Predicate predicate, StructField field) {
    Expression[] children = predicate.children();
    return predicate.name().equals("IN")
        && isFilterable(field)
        && children[0] instanceof NamedReference column
        && List.of(column.fieldNames()).equals(List.of(field.name()))
        && Arrays.stream(children)
            .skip(1)
            .allMatch(
                item -> item instanceof Literal<?> key && key.dataType().equals(field.dataType()));
  }
}
