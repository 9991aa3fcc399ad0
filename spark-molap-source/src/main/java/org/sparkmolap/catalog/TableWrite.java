package org.sparkmolap.catalog;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsOverwriteV2;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.connector.write.streaming.StreamingWrite;
import org.sparkmolap.procedure.AutoRefresh;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.write.MolapWriteBuilder;

/** Adds to the ways to write those that replace part of a table, or take effect only once. */
final class TableWrite extends MolapWriteBuilder implements SupportsOverwriteV2 {
  private final Transaction transaction;
  private final WriteRequest request;
  private boolean overwrites;

  TableWrite(Transaction transaction, LogicalWriteInfo info) {
    super(transaction, info);
    transaction.definition().checkWritable(transaction.table());
    this.transaction = AutoRefresh.after(transaction);
    this.request = WriteRequest.of(transaction.table(), info.options());
    request.epoch().ifPresent(transaction::asEpoch);
  }

  @Override
  public WriteBuilder truncate() {
    overwrites = true;
    super.truncate();
    // The first run of a job that replaces a slice finds no table, and creates it.
    if (transaction.base().isPresent()) {
      request
          .slice(transaction.definition())
          .ifPresent(
              slice ->
                  commitWith(
                      slice.replacement(
                          (SparkSession) org.apache.spark.sql.SparkSession.active(), transaction)));
    }
    return this;
  }

  @Override
  public boolean canOverwrite(Predicate[] predicates) {
    return RowDeletion.understands(predicates);
  }

  @Override
  public WriteBuilder overwrite(Predicate[] predicates) {
    if (request.replaceWhere().isPresent() || request.dynamic()) {
      throw request.refusal(
          "both the statement's condition and the option %s say which rows to replace"
              .formatted(
                  request.dynamic() ? WriteRequest.OVERWRITE_MODE : WriteRequest.REPLACE_WHERE),
          "Give one of them");
    }
    overwrites = true;
    RowDeletion deletion = RowDeletion.of(transaction, predicates);
    return commitWith(added -> RowDeletion.replace(transaction, added, () -> deletion));
  }

  @Override
  protected void insert(Dataset<Row> rows) {
    if (request.replaceWhere().isPresent() && !overwrites && transaction.base().isPresent()) {
      throw request.refusal(
          "replaceWhere is set, but an append replaces no rows",
          "Use the mode overwrite, or leave the option out");
    }
    if (transaction.base().filter(request::isIn).isEmpty()) {
      super.insert(rows);
    }
  }

  @Override
  protected StreamingWrite stream() {
    if (request.replaceWhere().isPresent()
        || request.epoch().isPresent()
        || (request.dynamic() && overwrites)) {
      throw request.refusal(
          "replaceWhere, partitionOverwriteMode and txnAppId do not apply to a stream, which writes each of its batches once and whole",
          "Leave them out, or pass them to the writes of foreachBatch");
    }
    return super.stream();
  }
}
