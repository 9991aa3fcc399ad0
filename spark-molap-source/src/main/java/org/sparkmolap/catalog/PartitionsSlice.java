package org.sparkmolap.catalog;

import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Transaction;

/** The rows that agree in these columns with some new row. NULL agrees with NULL. */
record PartitionsSlice(List<String> columns) implements Slice {
  /** The most partitions that are listed on the driver, so that the scan can skip the others. */
  private static final int MAX_LISTED = 1000;

  /** Names that no column has, since Spark would look for a field in that column. */
  private static final String OLD = "old_" + UUID.randomUUID().toString().replace("-", "");

  private static final String NEW = "new_" + OLD;

  @Override
  public Consumer<List<DataFile>> replacement(SparkSession spark, Transaction transaction) {
    return added ->
        RowDeletion.replace(transaction, added, () -> deletion(spark, transaction, added));
  }

  private RowDeletion deletion(SparkSession spark, Transaction transaction, List<DataFile> added) {
    Dataset<Row> partitions =
        FileSets.read(spark, transaction.files().withFiles(added))
            .select(columns.stream().map(name -> column("", name)).toArray(Column[]::new))
            .distinct()
            .as(NEW);
    // Spark's own values, since a round trip through Java's loses some dates and all invalid text.
    InternalRow[] listed =
        partitions.limit(MAX_LISTED + 1).queryExecution().executedPlan().executeCollect();
    Column same = functions.lit(true);
    for (String name : columns) {
      same = same.and(column(NEW + ".", name).eqNullSafe(column(OLD + ".", name).outer()));
    }
    Filter exact =
        (Filter)
            FileSets.read(spark, transaction.files())
                .as(OLD)
                .where(partitions.where(same).exists())
                .queryExecution()
                .analyzed();
    if (listed.length > MAX_LISTED) {
      return RowDeletion.of(spark, transaction, exact);
    }
    Expression condition = columns.size() == 1 ? Literal.TrueLiteral() : exact.condition();
    for (int i = 0; i < columns.size(); i++) {
      int place = transaction.definition().schema().fieldIndex(columns.get(i));
      condition = new And(isAmong(exact.output().apply(place), listed, i), condition);
    }
    return RowDeletion.of(spark, transaction, new Filter(condition, exact.child()));
  }

  private static Expression isAmong(Attribute column, InternalRow[] rows, int field) {
    DataType type = column.dataType();
    List<Expression> values =
        Arrays.stream(rows)
            .filter(row -> !row.isNullAt(field))
            .<Expression>map(row -> new Literal(row.get(field, type), type))
            .toList();
    Expression listed =
        values.isEmpty() ? Literal.FalseLiteral() : new In(column, Seqs.from(values));
    return values.size() < rows.length ? new Or(listed, new IsNull(column)) : listed;
  }

  private static Column column(String qualifier, String name) {
    return functions.col(qualifier + QuotingUtils.quoteIdentifier(name));
  }
}
