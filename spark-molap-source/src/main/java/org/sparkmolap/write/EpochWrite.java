package org.sparkmolap.write;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.PhysicalWriteInfo;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.connector.write.streaming.StreamingDataWriterFactory;
import org.apache.spark.sql.connector.write.streaming.StreamingWrite;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Epoch;
import org.sparkmolap.table.Transaction;

/**
 * The streaming sink. Each epoch is one commit, which also records the query's id and the epoch's
 * number. So an epoch that Spark runs again after a restart changes nothing.
 */
final class EpochWrite implements StreamingWrite {
  private final Transaction transaction;
  private final String queryId;
  private final boolean replaces;
  private final Factory factory;
  private long handedOver = -1;

  private record Files(List<DataFile> files) implements Serializable {}

  EpochWrite(Transaction transaction, WriteSpec table, LogicalWriteInfo info, boolean replaces) {
    SparkSession spark = SparkSession.active();
    WriteSpec spec =
        table.axes().isEmpty() ? table.dimensions(AutoDimensions.guess(table.schema())) : table;
    transaction.chooseDimensions(spec.axes(), !table.axes().isEmpty());
    this.transaction = transaction;
    this.queryId = info.queryId();
    this.replaces = replaces;
    this.factory =
        new Factory(
            spec,
            StreamColumns.toTable(spark, info.schema(), spec.schema()),
            new Destination(spec, spark, info.options().asCaseSensitiveMap()));
  }

  @Override
  public StreamingDataWriterFactory createStreamingWriterFactory(PhysicalWriteInfo info) {
    return factory;
  }

  @Override
  public void commit(long epoch, WriterCommitMessage[] messages) {
    handedOver = epoch;
    transaction.asEpoch(new Epoch(queryId, epoch));
    if (replaces) {
      transaction.overwriteNewest(filesOf(messages));
    } else {
      transaction.append(filesOf(messages));
    }
  }

  @Override
  public void abort(long epoch, WriterCommitMessage[] messages) {
    // Spark also aborts after a commit that threw, and that commit may have happened.
    if (epoch != handedOver) {
      factory.destination().discard(filesOf(messages).stream().map(DataFile::path).toList());
    }
  }

  private static List<DataFile> filesOf(WriterCommitMessage[] messages) {
    return CommitMessages.<Files>results(messages).flatMap(task -> task.files().stream()).toList();
  }

  private record Factory(WriteSpec spec, List<Expression> columns, Destination destination)
      implements StreamingDataWriterFactory {
    @Override
    public DataWriter<InternalRow> createWriter(int partition, long task, long epoch) {
      try {
        return new TaskWriter(
            UnsafeProjection.create(Seqs.from(columns)),
            new PartitionWriter(spec, null, destination));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private record TaskWriter(UnsafeProjection projection, PartitionWriter writer)
      implements DataWriter<InternalRow> {
    @Override
    public void write(InternalRow row) throws IOException {
      writer.add(projection.apply(row));
    }

    @Override
    public WriterCommitMessage commit() throws IOException {
      return CommitMessages.of(new Files(writer.finish()));
    }

    @Override
    public void abort() {
      // Spark closes the writer next, which removes unfinished files.
    }

    @Override
    public void close() throws IOException {
      writer.close();
    }
  }
}
