package org.sparkmolap.refresh;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.types.DataType;
import org.sparkmolap.base.plan.Seqs;

/** Brings a query's rows to the driver unless they are many. */
public final class FewRows {
  private FewRows() {}

  /**
   * As Spark's own values, since a round trip through Java's loses some dates and all invalid text.
   */
  public static Optional<List<InternalRow>> of(Dataset<Row> rows, int most) {
    InternalRow[] found = rows.limit(most + 1).queryExecution().executedPlan().executeCollect();
    return found.length > most ? Optional.empty() : Optional.of(List.of(found));
  }

  /**
   * The condition that a value is among those of one field of some rows. NULL counts as a value.
   */
  public static Expression include(Expression value, List<InternalRow> rows, int field) {
    DataType type = value.dataType();
    List<Expression> values =
        rows.stream()
            .filter(row -> !row.isNullAt(field))
            .<Expression>map(row -> new Literal(row.get(field, type), type))
            .toList();
    Expression listed =
        values.isEmpty() ? Literal.FalseLiteral() : new In(value, Seqs.from(values));
    return values.size() < rows.size() ? new Or(listed, new IsNull(value)) : listed;
  }
}
