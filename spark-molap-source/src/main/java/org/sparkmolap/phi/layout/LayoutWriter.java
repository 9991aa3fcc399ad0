package org.sparkmolap.phi.layout;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.refresh.Scratch;
import org.sparkmolap.refresh.SmallFiles;
import org.sparkmolap.refresh.WantedKeys;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteOptions;
import org.sparkmolap.write.WriteSpec;

/**
 * Writes the files that bring the parts of a layout up to their tables. It commits nothing, and a
 * failure leaves no file.
 */
final class LayoutWriter {
  private final NamespaceTables sources;
  private final Location root;
  private final Layout plan;
  private final Map<String, StaleRows.Behind> tables;
  private final Frames frames;
  private final String folder = DataFile.FOLDER + "/" + UUID.randomUUID();

  LayoutWriter(
      SparkSession spark,
      NamespaceTables sources,
      Layout plan,
      Map<String, StaleRows.Behind> tables) {
    this.sources = sources;
    this.root = sources.namespace().layoutLocation();
    this.plan = plan;
    this.tables = tables;
    boolean refresh = tables.values().stream().anyMatch(table -> table.part().files().count() > 0);
    long added = tables.values().stream().mapToLong(table -> table.changes().added().rows()).sum();
    this.frames = new Frames(spark, sources, refresh && added <= WantedKeys.FEW);
  }

  Layout write() {
    root.storage().checkWritable(root.path());
    try (Scratch scratch = new Scratch(frames.spark(), root)) {
      SlotAssignment slots = new SlotAssignment(frames, plan.roleSet());
      StaleRows stale = new StaleRows(slots, tables, scratch);
      Map<String, PartChanges> changes = new TreeMap<>();
      tables.keySet().forEach(table -> changes.put(table, stale.takeOut(table)));
      changes.forEach((table, change) -> KeyCheck.check(frames, table, change.added()));
      NewRows newRows = new NewRows(slots, changes);
      Map<String, List<DataFile>> files = new TreeMap<>();
      changes.forEach(
          (table, change) ->
              files.put(table, filesOf(table, change.old(), newRows.of(table), scratch)));
      Map<String, TablePart> parts = new TreeMap<>();
      tables.forEach(
          (table, old) ->
              parts.put(
                  table,
                  old.part()
                      .with(old.part().fileSet(root).becoming(requireNonNull(files.get(table))))));
      files.values().forEach(scratch::keep);
      return new Layout(plan.request(), plan.graph(), plan.buckets(), plan.roles(), parts);
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      discard(e);
      throw e;
    }
  }

  private List<DataFile> filesOf(
      String table, TablePart old, Optional<Dataset<Row>> gained, Scratch scratch) {
    WriteSpec spec = spec(table, old);
    boolean first = old.files().count() == 0;
    List<DataFile> files = new ArrayList<>(old.fileSet(root).files());
    gained.ifPresent(
        rows ->
            files.addAll(
                scratch.own(
                    FileSetWriter.write(
                        rows, first ? spec.sampledFrom(frames.all(table)) : spec))));
    boolean untouched = gained.isEmpty() && old.equals(requireNonNull(tables.get(table)).part());
    return first || untouched
        ? files
        : SmallFiles.merged(
            files,
            small ->
                scratch.own(
                    FileSetWriter.write(
                        frames.withSlots(old.withFiles(small), plan.buckets(), NewRows.SLOT),
                        spec)));
  }

  private WriteSpec spec(String table, TablePart part) {
    Snapshot snapshot = sources.snapshot(table);
    return WriteSpec.into(root, folder, Frames.renamed(part, root).schema())
        .options(WriteOptions.parse(snapshot.properties()))
        .dimensions(frames.names(table, snapshot.dimensions()))
        .bucketedBy(NewRows.SLOT, 2 * plan.buckets())
        .groupedBy(part.roles().stream().map(Frames::role).toList());
  }

  private void discard(Exception cause) {
    try {
      root.storage().fileSystem().delete(new Path(root.path(), folder), true);
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
  }
}
