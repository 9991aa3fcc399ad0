package org.sparkmolap.bench.store;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableState;
import org.sparkmolap.table.manifest.ManifestEntry;
import org.sparkmolap.table.manifest.ManifestRef;
import org.sparkmolap.table.manifest.ManifestWriter;

/** Gives a table the manifests of many data files, which do not exist. */
final class GeneratedTable {
  /** As many as share one value of the dimension, and so as a slice of one day meets. */
  static final int FILES_EACH_DAY = 100;

  private static final int FILES_EACH_COMMIT = 2_500;

  private GeneratedTable() {}

  /** The files are like the model's first, with bounds of the same lengths that do not compress. */
  static void fill(Table table, Snapshot model, int files) {
    DataFile like = model.files().files().get(0);
    Map<Integer, ColumnSummary> columns = Map.copyOf(like.summaries());
    int day = FieldIds.id(model.schema().apply("day"));
    SplittableRandom random = new SplittableRandom(files);
    table.beginCreate(model.definition()).append(List.of());
    for (int from = 0; from < files; from += FILES_EACH_COMMIT) {
      long version = table.current().version() + 1;
      String write = DataFile.FOLDER + "/" + UUID.randomUUID() + "-";
      List<ManifestEntry> entries = new ArrayList<>();
      for (int file = from; file < Math.min(files, from + FILES_EACH_COMMIT); file++) {
        long rows = 500_000L + random.nextInt(100_000);
        Map<Integer, ColumnSummary> summaries = new HashMap<>();
        byte[] today = SortKeys.ofLong(file / FILES_EACH_DAY);
        columns.forEach(
            (id, column) ->
                summaries.put(
                    id,
                    id == day
                        ? new ColumnSummary(rows, 0, 0, today, today, null, column.sketch())
                        : varied(column, rows, random)));
        DataFile data =
            new DataFile(
                write + file + "-0" + DataFile.SUFFIX,
                rows,
                100 * rows + random.nextInt(1 << 20),
                300,
                DataFile.NO_BUCKET,
                500_000 + random.nextInt(9_999),
                summaries);
        entries.add(new ManifestEntry(data, version, version));
      }
      commit(table, entries, version);
    }
  }

  /** A transaction would look for the files. */
  private static void commit(Table table, List<ManifestEntry> entries, long version) {
    TableState old = table.current().state();
    ManifestWriter writer = new ManifestWriter(table.manifests());
    List<ManifestRef> roots = writer.balanced(writer.plus(old.manifests(), entries));
    table
        .log()
        .commit(
            base ->
                new TableState(
                    old.tableId(),
                    "append",
                    old.definition(),
                    new DataVersion(old.dataVersion().lineage(), version),
                    List.of(),
                    roots,
                    Map.of(),
                    null));
    table.storage().deleteFiles(writer.writtenOtherThan(roots));
  }

  private static ColumnSummary varied(ColumnSummary column, long rows, SplittableRandom random) {
    long nulls = random.nextInt(1000);
    return new ColumnSummary(
        rows - nulls,
        nulls,
        column.bytes() == 0 ? 0 : 10 * rows + random.nextInt(9_999),
        varied(column.lower(), random),
        varied(column.upper(), random),
        null,
        column.sketch());
  }

  private static byte[] varied(byte @Nullable [] bound, SplittableRandom random) {
    byte[] copy = requireNonNull(bound).clone();
    for (int i = copy.length / 2; i < copy.length; i++) {
      copy[i] = (byte) random.nextInt(128);
    }
    return copy;
  }
}
