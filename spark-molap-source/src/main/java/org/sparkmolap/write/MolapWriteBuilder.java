package org.sparkmolap.write;

import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsTruncate;
import org.apache.spark.sql.connector.write.V1Write;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.connector.write.streaming.StreamingWrite;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.InsertableRelation;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Transaction;

/**
 * Spark's writes to a table: append and overwrite, in batch or from a stream. A batch write is a
 * {@link V1Write}, because only that is handed the query, which the writer must sample.
 */
public class MolapWriteBuilder implements SupportsTruncate {
  private final Transaction transaction;
  private final LogicalWriteInfo info;
  private final WriteSpec spec;
  private boolean truncates;
  private Consumer<List<DataFile>> commit;

  /** Refuses a bad option at once. Options hold for this write only. */
  public MolapWriteBuilder(Transaction transaction, LogicalWriteInfo info) {
    WriteSpec table = WriteSpec.ofTable(transaction.table().location(), transaction.definition());
    List<String> dimensions =
        Dimensions.parse(
            info.options().getOrDefault(Dimensions.OPTION, ""),
            table.schema(),
            SQLConf.get().caseSensitiveAnalysis());
    this.transaction = transaction;
    this.info = info;
    this.spec =
        table
            .dimensions(dimensions.isEmpty() ? table.axes() : dimensions)
            .options(table.writeOptions().overriddenBy(info.options()));
    this.commit = transaction::append;
  }

  @Override
  public WriteBuilder truncate() {
    truncates = true;
    return commitWith(transaction::overwrite);
  }

  /** Has a batch write hand its files to another commit, which owns them from then on. */
  protected final WriteBuilder commitWith(Consumer<List<DataFile>> otherCommit) {
    this.commit = otherCommit;
    return this;
  }

  @Override
  public Write build() {
    return new V1Write() {
      @Override
      public InsertableRelation toInsertableRelation() {
        return (rows, unusedOverwrite) -> insert(rows);
      }

      @Override
      public StreamingWrite toStreaming() {
        return stream();
      }

      @Override
      public String description() {
        return "MolapWrite " + transaction.table();
      }
    };
  }

  protected StreamingWrite stream() {
    return new EpochWrite(transaction, spec, info, truncates);
  }

  /** Spark has already put the columns in the table's order, and cast them. */
  protected void insert(Dataset<Row> rows) {
    List<String> candidates =
        spec.axes().isEmpty() ? AutoDimensions.candidates(spec.schema()) : List.of();
    String[] names = spec.schema().fieldNames();
    FileSetWriter.Written written;
    try {
      written =
          FileSetWriter.write(
              List.of(rows.columns()).equals(List.of(names)) ? rows : rows.toDF(names),
              spec,
              candidates,
              info.options().asCaseSensitiveMap());
    } catch (Throwable e) { // Spark throws checked exceptions that it does not declare.
      transaction.abort();
      throw e;
    }
    transaction.chooseDimensions(written.dimensions(), candidates.isEmpty());
    commit.accept(written.files());
  }
}
