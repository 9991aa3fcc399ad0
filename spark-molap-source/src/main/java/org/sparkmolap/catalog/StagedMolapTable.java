package org.sparkmolap.catalog;

import java.util.List;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.sparkmolap.read.MolapScanBuilder;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.Transaction;

/** The target of one open transaction. A new table appears in one commit with its first rows. */
class StagedMolapTable extends SparkTable implements StagedTable {
  private final Transaction transaction;

  StagedMolapTable(String name, Transaction transaction) {
    super(name);
    this.transaction = transaction;
  }

  @Override
  TableDefinition definition() {
    return transaction.definition();
  }

  @Override
  Transaction begin() {
    return transaction;
  }

  @Override
  Table table() {
    return transaction.table();
  }

  @Override
  MolapScanBuilder scan() {
    return new MolapScanBuilder(transaction.files());
  }

  @Override
  public void commitStagedChanges() {
    if (!transaction.isCommitted()) {
      transaction.append(List.of());
    }
  }

  @Override
  public void abortStagedChanges() {
    transaction.abort();
  }
}
