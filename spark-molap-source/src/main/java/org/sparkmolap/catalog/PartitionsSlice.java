package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.functions;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.refresh.FewRows;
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
    Optional<List<InternalRow>> listed = FewRows.of(partitions, MAX_LISTED);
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
    if (listed.isEmpty()) {
      return RowDeletion.of(spark, transaction, exact);
    }
    Expression condition = columns.size() == 1 ? Literal.TrueLiteral() : exact.condition();
    for (int i = 0; i < columns.size(); i++) {
      int place = transaction.definition().schema().fieldIndex(columns.get(i));
      condition = new And(FewRows.include(exact.output().apply(place), listed.get(), i), condition);
    }
    return RowDeletion.of(spark, transaction, new Filter(condition, exact.child()));
  }

  private static Column column(String qualifier, String name) {
    return functions.col(qualifier + QuotingUtils.quoteIdentifier(name));
  }
}
