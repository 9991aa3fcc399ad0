package org.sparkmolap.mirror;

import com.google.common.collect.Sets;
import com.google.common.primitives.Longs;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.mirror.source.SourceColumn;
import org.sparkmolap.mirror.source.SourceFiles;
import org.sparkmolap.mirror.source.SourceName;
import org.sparkmolap.mirror.source.SourceTable;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.read.filter.KeySet;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Mirrored;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.RowEdit;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.table.deletion.Marks;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.write.Dimensions;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.RowMarks;
import org.sparkmolap.write.WriteSpec;

/** Brings a table to one state of its source, in one commit. */
record MirrorWrite(SparkSession spark, Table table, SourceName name, SourceTable source) {
  /** Returns the number of rows. */
  long create(List<String> dimensions) {
    TableDefinition columns = MirrorColumns.first(source.columns());
    List<String> resolved =
        Dimensions.resolve(
            dimensions, columns.schema(), spark.sessionState().conf().caseSensitiveAnalysis());
    SourceFiles files = source.files();
    Transaction transaction =
        table.beginCreate(
            columns.withDimensions(resolved, !resolved.isEmpty()).withMirrored(held(files)));
    return transaction.append(copy(transaction, files.keys())).rows();
  }

  /**
   * Reads only the files that came or changed. Empty, with nothing written, if the rows that are
   * held are of no use.
   */
  OptionalLong extend(Snapshot base) {
    Optional<Comparison> comparison = Comparison.of(base.mirrored().orElseThrow(), source);
    if (comparison.isEmpty()) {
      return OptionalLong.empty();
    }
    SourceFiles files = comparison.get().now().get();
    Set<Long> kept = Sets.difference(files.keys(), comparison.get().gained());
    return holdNothingIn(kept, columns(base).unknown())
        ? OptionalLong.of(
            commit(base, files, comparison.get().gained(), comparison.get().lost(), kept.isEmpty()))
        : OptionalLong.empty();
  }

  long rebuild(Snapshot base) {
    SourceFiles files = source.files();
    return commit(base, files, files.keys(), Set.of(), true);
  }

  private long commit(
      Snapshot base, SourceFiles files, Set<Long> gained, Set<Long> lost, boolean dropsAll) {
    TableDefinition next = columns(base).definition().withMirrored(held(files));
    if (next.equals(base.definition()) && gained.isEmpty()) {
      return 0;
    }
    Transaction transaction = table.beginMirror(base, next);
    List<DataFile> added = copy(transaction, gained);
    Marks marks;
    try {
      marks =
          dropsAll || lost.isEmpty()
              ? Marks.NONE
              : RowMarks.of(
                  from(lost, FileSets.addressed(spark, stored(next, base.files().list())), next),
                  table.location());
    } catch (Throwable e) { // Spark throws checked exceptions that it does not declare.
      transaction.discard(added);
      throw e;
    }
    List<DataFile> dropped = dropsAll ? base.files().files() : List.of();
    Operation operation =
        !dropped.isEmpty() || !marks.isEmpty()
            ? Operation.OVERWRITE
            : added.isEmpty() ? Operation.ALTER : Operation.APPEND;
    transaction.edit(
        RowEdit.of(operation, dropped, base.files(), marks, added), RowEdit.Obstacle.NONE);
    return added.stream().mapToLong(DataFile::rows).sum();
  }

  private List<DataFile> copy(Transaction transaction, Set<Long> keys) {
    if (keys.isEmpty()) {
      return List.of();
    }
    TableDefinition definition = transaction.definition();
    Dataset<Row> rows = read(keys);
    List<Column> columns = new ArrayList<>(columnsOf(rows));
    columns.add(SourceFiles.keyOf(columns.remove(columns.size() - 1)));
    List<DataFile> files = List.of();
    try {
      FileSetWriter.Written written =
          FileSetWriter.writeChoosing(
              rows.select(columns.toArray(Column[]::new))
                  .toDF(definition.storedSchema().fieldNames()),
              WriteSpec.ofTable(table.location(), definition),
              definition.schema());
      files = written.files();
      transaction.chooseDimensions(written.dimensions(), false);
      // A row of an unknown origin could never be taken out again.
      FileSet stored = stored(definition, FileList.of(files));
      if (from(keys, FileSets.read(spark, stored), definition).count() != stored.rows()) {
        throw name.refusal(
            "its reader names its files otherwise than its listing does. Copy it with CREATE TABLE AS instead");
      }
      return files;
    } catch (Throwable e) { // Spark throws checked exceptions that it does not declare.
      transaction.discard(files);
      transaction.abort();
      throw e;
    }
  }

  /**
   * Whether these files have only NULL in some columns, as they usually do in one that was added.
   */
  private boolean holdNothingIn(Set<Long> keys, int[] positions) {
    if (keys.isEmpty() || positions.length == 0) {
      return true;
    }
    Dataset<Row> rows = read(keys);
    List<Column> columns = columnsOf(rows);
    return rows.where(
            IntStream.of(positions)
                .mapToObj(i -> columns.get(i).isNotNull())
                .reduce(Column::or)
                .orElseThrow())
        .isEmpty();
  }

  private Dataset<Row> read(Set<Long> keys) {
    return org.apache.spark.sql.classic.Dataset.ofRows(spark, source.read(keys::contains));
  }

  private static List<Column> columnsOf(Dataset<Row> rows) {
    return Seqs.stream(rows.queryExecution().analyzed().output())
        .map(ExpressionUtils::column)
        .toList();
  }

  private static Dataset<Row> from(
      Set<Long> keys, Dataset<Row> stored, TableDefinition definition) {
    Attribute origin =
        stored.queryExecution().analyzed().output().apply(definition.schema().size());
    return stored.where(ExpressionUtils.column(new KeySet(Longs.toArray(keys)).includes(origin)));
  }

  private FileSet stored(TableDefinition definition, FileList files) {
    return new FileSet(table.location(), definition.storedSchema(), files);
  }

  private MirrorColumns columns(Snapshot base) {
    return new MirrorColumns(
        base.definition(), base.mirrored().orElseThrow().columns(), source.columns());
  }

  private Mirrored held(SourceFiles files) {
    return new Mirrored(
        name.toString(),
        source.format(),
        source.place(),
        source.identity(),
        source.version().orElse(null),
        source.columns().stream().map(SourceColumn::identity).toList(),
        files.encode());
  }
}
