package org.sparkmolap.index;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.partition.Packing;
import org.sparkmolap.refresh.Scratch;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitStateUnknownException;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteOptions;
import org.sparkmolap.write.WriteSpec;

/** The files that one change of an index writes. Closing deletes them unless a commit took them. */
final class NewFiles implements AutoCloseable {

  /** Far smaller than a table's containers, because a look-up decodes one for each key. */
  private static final WriteOptions OPTIONS = new WriteOptions(Packing.DIMENSION_ORDER, 8 << 10);

  private final PathIndex index;
  private final UnaryOperator<WriteSpec> manner;
  private final Scratch scratch;
  private final List<DataFile> files = new ArrayList<>();
  private final List<DataFile> listed = new ArrayList<>();
  private final List<Path> manifests = new ArrayList<>();
  private boolean committed;

  NewFiles(SparkSession spark, PathIndex index) {
    this(spark, index, UnaryOperator.identity());
  }

  NewFiles(SparkSession spark, PathIndex index, UnaryOperator<WriteSpec> manner) {
    index.log().storage().checkWritable(index.root());
    this.index = index;
    this.manner = manner;
    this.scratch = new Scratch(spark, index.log().location());
  }

  /** For further files, which stay only if they are listed and committed. */
  Scratch scratch() {
    return scratch;
  }

  /** Writes entries as one sorted run of each partition. */
  List<DataFile> write(Dataset<Row> entries, StructType schema, Partitioning partitioning) {
    WriteSpec spec =
        WriteSpec.into(index.log().location(), DataFile.FOLDER, schema)
            .options(OPTIONS)
            .bucketedBy(Entries.PARTITION, partitioning.partitions())
            .sortedBy(List.of(schema.fieldNames()));
    List<DataFile> written =
        FileSetWriter.write(Entries.withPartition(entries, partitioning), manner.apply(spec));
    files.addAll(scratch.own(written));
    return written;
  }

  /** Writes the manifests that make these files of a level's. */
  FileList listed(FileList old, List<DataFile> wanted) {
    FileSet before = new FileSet(index.log().location(), new StructType(), old);
    FileList after = before.becoming(wanted);
    listed.addAll(wanted);
    before
        .manifests()
        .unshared(after.manifests(), old.manifests())
        .forEach(manifest -> manifests.add(before.manifests().file(manifest.name())));
    return after;
  }

  /** Lists all that it has written. */
  FileList all() {
    return listed(FileList.EMPTY, files);
  }

  /** Commits the first state of the index. Returns false if it has one already. */
  boolean commitFirst(IndexState state) {
    return commit(
        () ->
            index
                .log()
                .commit(base -> base.map(Commit::state).orElse(state))
                .state()
                .id()
                .equals(state.id()));
  }

  /**
   * Commits a new form of one level.
   *
   * @param change makes it of the level's newest form, or is empty if the files no longer fit that
   * @return whether it was committed
   */
  boolean commitLevel(
      IndexState known, int at, String verb, Function<Level, Optional<Level>> change) {
    AtomicBoolean changed = new AtomicBoolean();
    UnaryOperator<IndexState> update =
        state -> {
          Optional<Level> level = change.apply(state.levels().get(at));
          changed.set(level.isPresent());
          return level.map(newLevel -> state.with(at, newLevel)).orElse(state);
        };
    return commit(
        () -> {
          index.update(known, verb, update);
          return changed.get();
        });
  }

  private boolean commit(BooleanSupplier commit) {
    try {
      committed = commit.getAsBoolean();
      return committed;
    } catch (CommitStateUnknownException e) {
      committed = true;
      throw e;
    }
  }

  @Override
  public void close() {
    if (committed) {
      scratch.keep(listed);
    } else {
      index.log().storage().discard(manifests);
    }
    scratch.close();
  }
}
