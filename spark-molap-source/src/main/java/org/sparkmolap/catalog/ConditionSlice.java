package org.sparkmolap.catalog;

import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.classic.SparkSession;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Transaction;

/** The rows that meet the option {@code replaceWhere}. All the new rows must meet it too. */
record ConditionSlice(String text) implements Slice {
  @Override
  public Consumer<List<DataFile>> replacement(SparkSession spark, Transaction transaction) {
    Filter filter =
        (Filter) FileSets.read(spark, transaction.files()).where(text).queryExecution().analyzed();
    if (!filter.condition().deterministic() || SubqueryExpression.hasSubquery(filter.condition())) {
      throw SourceError.INVALID_REPLACE_WHERE.with(transaction.table(), text).illegalArgument();
    }
    RowDeletion deletion = RowDeletion.of(spark, transaction, filter);
    return added -> RowDeletion.replace(transaction, added, () -> checkNewRows(deletion, added));
  }

  private RowDeletion checkNewRows(RowDeletion deletion, List<DataFile> added) {
    long outside =
        added.stream().mapToLong(DataFile::rows).sum()
            - deletion.among(deletion.transaction().files().withFiles(added)).count();
    if (outside > 0) {
      throw SourceError.ROWS_OUTSIDE_REPLACE_WHERE
          .with(deletion.transaction().table(), outside, text)
          .illegalArgument();
    }
    return deletion;
  }
}
