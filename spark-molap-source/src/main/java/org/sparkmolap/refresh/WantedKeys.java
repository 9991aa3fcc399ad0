package org.sparkmolap.refresh;

import static org.apache.spark.sql.functions.broadcast;
import static org.apache.spark.sql.functions.col;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.read.filter.KeySet;
import scala.Option;

/**
 * Some values of a few columns, and the rows that have them. NULL counts as a value. While the
 * values are few, the driver holds those of whole numbers, and scans skip and filter by them.
 */
public final class WantedKeys {
  /** The most that the driver holds. */
  public static final int FEW = 500_000;

  private final Dataset<Row> keys;
  private final int count;

  /** By position, for the columns of whole numbers that have no NULL. */
  private final Map<Integer, KeySet> sets = new TreeMap<>();

  /** Runs the query, whose rows may repeat. It runs again wherever the sets do not suffice. */
  public WantedKeys(Dataset<Row> values) {
    StructField[] fields = values.schema().fields();
    this.keys =
        values.toDF(
            IntStream.range(0, fields.length).mapToObj(WantedKeys::name).toArray(String[]::new));
    int[] whole =
        IntStream.range(0, fields.length)
            .filter(i -> fields[i].dataType() instanceof IntegralType)
            .toArray();
    Dataset<Row> numbers =
        keys.select(
            IntStream.of(whole)
                .mapToObj(i -> col(name(i)).cast(DataTypes.LongType))
                .toArray(Column[]::new));
    Optional<List<InternalRow>> found = FewRows.of(numbers, FEW);
    this.count = found.map(List::size).orElse(FEW + 1);
    for (int i = 0; found.isPresent() && i < whole.length; i++) {
      int at = i;
      if (found.get().stream().noneMatch(row -> row.isNullAt(at))) {
        sets.put(
            whole[at],
            new KeySet(found.get().stream().mapToLong(row -> row.getLong(at)).toArray()));
      }
    }
  }

  public boolean isEmpty() {
    return count == 0;
  }

  /** The rows whose columns have one of the values, and perhaps more. */
  public Dataset<Row> atLeast(Dataset<Row> rows, List<String> columns) {
    if (isEmpty()) {
      return rows.limit(0);
    }
    return sets.isEmpty() ? join(rows, columns, "left_semi") : filtered(rows, columns);
  }

  /** The rows whose columns have one of the values. */
  public Dataset<Row> within(Dataset<Row> rows, List<String> columns) {
    Dataset<Row> candidates = filtered(rows, columns);
    return columns.size() == 1 && sets.size() == 1
        ? candidates
        : join(candidates, columns, "left_semi");
  }

  /** All other rows. */
  public Dataset<Row> outside(Dataset<Row> rows, List<String> columns) {
    return join(rows, columns, "left_anti");
  }

  private Dataset<Row> filtered(Dataset<Row> rows, List<String> columns) {
    Dataset<Row> left = rows;
    for (Map.Entry<Integer, KeySet> set : sets.entrySet()) {
      Expression column =
          left.queryExecution()
              .analyzed()
              .output()
              .apply(left.schema().fieldIndex(columns.get(set.getKey())));
      left =
          left.where(
              ExpressionUtils.column(
                  set.getValue().includes(new Cast(column, DataTypes.LongType, Option.empty()))));
    }
    return left;
  }

  private Dataset<Row> join(Dataset<Row> rows, List<String> columns, String type) {
    Column same =
        IntStream.range(0, columns.size())
            .mapToObj(i -> col(columns.get(i)).eqNullSafe(col(name(i))))
            .reduce(Column::and)
            .orElseThrow();
    return rows.join(count <= FEW ? broadcast(keys) : keys, same, type);
  }

  private static String name(int position) {
    return "wanted" + position;
  }
}
