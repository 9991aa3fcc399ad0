package org.sparkmolap.catalog;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.DeltaWrite;
import org.apache.spark.sql.connector.write.DeltaWriteBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.RowLevelOperationInfo;
import org.apache.spark.sql.connector.write.SupportsDelta;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.read.MolapScan;
import org.sparkmolap.read.MolapScanBuilder;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.table.deletion.RowAddress;
import org.sparkmolap.write.EditWrite;

/**
 * One DELETE, UPDATE or MERGE, as Spark has rewritten it: a scan that gives each row's address, and
 * a write of changes.
 */
final class RowOperation implements SupportsDelta {

  private final Transaction transaction;
  private final Command command;
  private final List<MolapScan> scans = new CopyOnWriteArrayList<>();

  /** Without the extension nothing tells which rows the statement concerns, and so all do. */
  private Predicate<FileSet> concerns = rows -> true;

  RowOperation(Transaction transaction, RowLevelOperationInfo info) {
    ForeignOptions.checkWrite(transaction.table(), info.options());
    this.transaction = transaction;
    this.command = info.command();
  }

  Transaction transaction() {
    return transaction;
  }

  void concerns(Predicate<FileSet> test) {
    concerns = test;
  }

  @Override
  public Command command() {
    return command;
  }

  @Override
  public NamedReference[] rowId() {
    RowAddress address = RowAddress.beside(transaction.definition().schema());
    return Definitions.references(List.of(address.file(), address.position()));
  }

  /** It names no table, so no layout or cube stands in for it. */
  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return new MolapScanBuilder(transaction.files()).whenBuilt(scans::add);
  }

  @Override
  public DeltaWriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    Operation operation = Operation.valueOf(command.name());
    DeltaWrite write =
        new EditWrite(
            transaction,
            operation,
            info,
            this::scanned,
            new ConcurrentChanges(transaction.table(), operation, rows -> concerns.test(rows)));
    return new DeltaWriteBuilder() {
      @Override
      public DeltaWrite build() {
        return write;
      }
    };
  }

  /** Spark scans once for each use of the table. With several, all files may have been read. */
  private FileSet scanned() {
    return scans.size() == 1 ? scans.get(0).matchingFiles() : transaction.files();
  }

  @Override
  public String description() {
    return "Molap " + command + " " + transaction.table();
  }
}
