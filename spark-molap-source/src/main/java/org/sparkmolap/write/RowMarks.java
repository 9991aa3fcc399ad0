package org.sparkmolap.write;

import java.util.Iterator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import org.sparkmolap.table.deletion.MarkWriter;
import org.sparkmolap.table.deletion.Marks;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.SentLocation;
import org.sparkmolap.table.storage.TaskResults;
import scala.Option;
import scala.collection.immutable.Seq;

/** Runs a query for the rows to delete. */
public final class RowMarks {
  private RowMarks() {}

  /**
   * @param rows the last two columns are the {@link RowAddress} of a row under this root
   */
  public static Marks of(Dataset<Row> rows, Location root) {
    Seq<Attribute> columns = rows.queryExecution().analyzed().output();
    QueryExecution query =
        rows.select(
                ExpressionUtils.column(columns.apply(columns.size() - 2)),
                ExpressionUtils.column(columns.last()))
            .queryExecution();
    SentLocation sent = SentLocation.of(rows.sparkSession().sparkContext(), root);
    return Marks.union(
        SQLExecution.withNewExecutionId(
            query,
            Option.apply("molap delete"),
            () ->
                TaskResults.collect(
                    query.toRdd().toJavaRDD(), addresses -> write(addresses, sent))));
  }

  private static Marks write(Iterator<InternalRow> addresses, SentLocation root) {
    MarkWriter writer = new MarkWriter(root.open());
    try {
      addresses.forEachRemaining(address -> writer.add(address.getLong(0), address.getLong(1)));
      return writer.finish();
    } catch (Throwable e) { // Spark throws checked exceptions that it does not declare.
      writer.abort();
      throw e;
    }
  }
}
