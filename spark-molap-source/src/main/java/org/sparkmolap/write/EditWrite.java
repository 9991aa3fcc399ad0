package org.sparkmolap.write;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DeltaBatchWrite;
import org.apache.spark.sql.connector.write.DeltaWrite;
import org.apache.spark.sql.connector.write.DeltaWriter;
import org.apache.spark.sql.connector.write.DeltaWriterFactory;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.PhysicalWriteInfo;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.RowEdit;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.table.deletion.MarkWriter;
import org.sparkmolap.table.deletion.Marks;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.SentLocation;

/**
 * Writes what a DELETE, UPDATE or MERGE does to each row, and commits it. Tasks write their rows
 * where they are, with no shuffle.
 */
public final class EditWrite implements DeltaWrite, DeltaBatchWrite {
  private final Transaction transaction;
  private final Operation operation;
  private final Supplier<FileSet> scanned;
  private final RowEdit.Obstacle obstacle;
  private final Factory factory;
  private boolean handedOver;

  private record Written(
      Marks deleted, Marks updated, List<DataFile> inserted, List<DataFile> rewritten)
      implements Serializable {}

  /**
   * @param scanned gives the files that the statement has read, once it has run
   */
  public EditWrite(
      Transaction transaction,
      Operation operation,
      LogicalWriteInfo info,
      Supplier<FileSet> scanned,
      RowEdit.Obstacle obstacle) {
    SparkSession spark = SparkSession.active();
    WriteSpec table = WriteSpec.ofTable(transaction.table().location(), transaction.definition());
    WriteSpec spec = table.options(table.writeOptions().overriddenBy(info.options()));
    Map<String, String> options = info.options().asCaseSensitiveMap();
    this.transaction = transaction;
    this.operation = operation;
    this.scanned = scanned;
    this.obstacle = obstacle;
    this.factory =
        new Factory(
            spec,
            SentLocation.of(spark.sparkContext(), transaction.table().location()),
            new Destination(spec, spark, options),
            new Destination(spec, spark, options));
  }

  @Override
  public DeltaBatchWrite toBatch() {
    return this;
  }

  @Override
  public DeltaWriterFactory createBatchWriterFactory(PhysicalWriteInfo info) {
    return factory;
  }

  /** Each attempt has files of its own, and only one attempt's are committed. */
  @Override
  public boolean useCommitCoordinator() {
    return false;
  }

  @Override
  public void commit(WriterCommitMessage[] messages) {
    Written all = union(messages);
    handedOver = true;
    transaction.edit(
        new RowEdit(
            operation,
            List.of(),
            scanned.get(),
            all.deleted(),
            all.updated(),
            all.inserted(),
            all.rewritten()),
        obstacle);
  }

  @Override
  public void abort(WriterCommitMessage[] messages) {
    // Spark also aborts after a commit that threw, and that commit may have happened.
    if (!handedOver) {
      Written all = union(messages);
      Marks.union(List.of(all.deleted(), all.updated())).discard(transaction.table().location());
      transaction.discard(all.inserted());
      transaction.discard(all.rewritten());
    }
  }

  @Override
  public String description() {
    return "MolapWrite " + transaction.table();
  }

  private static Written union(WriterCommitMessage[] messages) {
    List<Written> parts = CommitMessages.<Written>results(messages).toList();
    return new Written(
        Marks.union(parts.stream().map(Written::deleted).toList()),
        Marks.union(parts.stream().map(Written::updated).toList()),
        parts.stream().flatMap(part -> part.inserted().stream()).toList(),
        parts.stream().flatMap(part -> part.rewritten().stream()).toList());
  }

  private record Factory(
      WriteSpec spec, SentLocation root, Destination inserts, Destination updates)
      implements DeltaWriterFactory {
    @Override
    public DeltaWriter<InternalRow> createWriter(int partition, long task) {
      try {
        Location here = root.open();
        return new TaskWriter(
            new UnsafeRows(spec.schema().asNullable()),
            new MarkWriter(here),
            new MarkWriter(here),
            new PartitionWriter(spec, null, inserts),
            new PartitionWriter(spec, null, updates));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** Updated rows are kept apart from the others, so that the change feed can tell them. */
  private record TaskWriter(
      UnsafeRows rows,
      MarkWriter deleted,
      MarkWriter updated,
      PartitionWriter inserted,
      PartitionWriter rewritten)
      implements DeltaWriter<InternalRow> {
    @Override
    public void delete(InternalRow metadata, InternalRow address) {
      deleted.add(address.getLong(0), address.getLong(1));
    }

    @Override
    public void update(InternalRow metadata, InternalRow address, InternalRow row)
        throws IOException {
      updated.add(address.getLong(0), address.getLong(1));
      rewritten.add(rows.of(row));
    }

    @Override
    public void insert(InternalRow row) throws IOException {
      inserted.add(rows.of(row));
    }

    @Override
    public WriterCommitMessage commit() throws IOException {
      return CommitMessages.of(
          new Written(deleted.finish(), updated.finish(), inserted.finish(), rewritten.finish()));
    }

    @Override
    public void abort() {
      // Spark closes the writer next, which removes unfinished data files.
      deleted.abort();
      updated.abort();
    }

    @Override
    public void close() throws IOException {
      try (inserted) {
        rewritten.close();
      }
    }
  }
}
