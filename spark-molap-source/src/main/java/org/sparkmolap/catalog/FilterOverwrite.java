package org.sparkmolap.catalog;

import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsOverwriteV2;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.write.MolapWriteBuilder;

/** Adds {@code REPLACE WHERE} and {@code DataFrameWriterV2.overwrite} to the ways to write. */
final class FilterOverwrite extends MolapWriteBuilder implements SupportsOverwriteV2 {
  private final Transaction transaction;

  FilterOverwrite(Transaction transaction, LogicalWriteInfo info) {
    super(transaction, info);
    this.transaction = transaction;
  }

  @Override
  public boolean canOverwrite(Predicate[] predicates) {
    return RowDeletion.understands(predicates);
  }

  @Override
  public WriteBuilder overwrite(Predicate[] predicates) {
    return commitWith(RowDeletion.of(transaction, predicates)::replaceWith);
  }
}
