package org.sparkmolap.table.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.DistinctSketch;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.TestTables;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.testing.TestSpark;

/** The files have so many long bounds that a few hundred make a tree of three levels. */
class ManifestTreeTest {
  private static final int COLUMNS = 400;
  private static final StructField KEY =
      FieldIds.assign(new StructType().add("key", "long")).fields()[0];

  private final java.nio.file.Path folder = TestSpark.newFolder();
  private FileSet files = new FileSet(at("t"), new StructType(), FileList.EMPTY);
  private int made;

  @Test
  void anyChangesLeaveTheRightFilesUnderFewBoundedManifests() {
    Random random = new Random(5);
    List<DataFile> model = new ArrayList<>();
    int highest = 0;
    for (int step = 0; step < 60; step++) {
      List<DataFile> added = newFiles(random.nextInt(8) == 0 ? 90 : random.nextInt(5));
      int every = random.nextInt(4) == 0 ? 1 + random.nextInt(30) : 0;
      int from = random.nextInt(made + 1);
      List<DataFile> removed =
          model.stream()
              .filter(
                  file ->
                      every > 0
                          && key(file) >= from
                          && key(file) < from + 60
                          && key(file) % every == 0)
              .toList();
      FileSet before = files;
      files = files.with(files.rewritten(removed, added));
      model.removeAll(removed);
      model.addAll(added);

      assertThat(files.files()).containsExactlyInAnyOrderElementsOf(model);
      assertThat(files.notIn(before)).containsExactlyInAnyOrderElementsOf(added);
      assertThat(before.containsAll(removed)).isTrue();
      assertThat(files.containsAll(removed)).isEqualTo(removed.isEmpty());
      assertThat(files.rows()).isEqualTo(model.stream().mapToLong(DataFile::rows).sum());
      assertThat(files.summary(KEY).max(KEY.dataType()))
          .isEqualTo(model.stream().map(ManifestTreeTest::key).max(Long::compare));
      assertThat(between(from, from + 70).files())
          .containsExactlyInAnyOrderElementsOf(
              model.stream().filter(file -> key(file) >= from && key(file) <= from + 70).toList());
      assertThat(files.first(from).rows()).isBetween(Math.min(from, files.rows()), from + 2L);
      assertThat(files.list().manifests()).hasSizeLessThan(25);
      for (ManifestRef manifest : all()) {
        assertThat(manifest.length()).isLessThan(600_000);
        highest = Math.max(highest, manifest.height());
      }
    }
    assertThat(highest).isGreaterThanOrEqualTo(2);
  }

  @Test
  void aSliceAndAChangeReadOnlyTheManifestsThatTheyConcern() throws IOException {
    List<DataFile> stored = newFiles(300);
    files = files.with(files.rewritten(List.of(), stored));
    for (ManifestRef manifest : all()) {
      List<ManifestEntry> entries = files.manifests().read(manifest).entries();
      if (manifest.isLeaf()
          && !files.list().manifests().contains(manifest)
          && entries.stream().noneMatch(entry -> key(entry.file()) == 150)) {
        files.storage().delete(files.manifests().file(manifest.name()));
      }
    }
    reopen();

    assertThat(between(150, 150).files()).containsExactly(stored.get(150));
    FileList changed = files.rewritten(List.of(stored.get(150)), newFiles(1));
    assertThat(changed.count()).isEqualTo(300);
    assertThat(files.manifests().unshared(changed.manifests(), files.list().manifests()))
        .hasSizeLessThanOrEqualTo(4);
    assertThatThrownBy(files::files).isInstanceOf(MetadataFiles.Missing.class);
  }

  @Test
  void everyPartOfAnEntryIsReadAsItWasWritten() throws IOException {
    byte[] sketch = new byte[DistinctSketch.REGISTERS];
    DistinctSketch.add(sketch, 7);
    Map<Integer, ColumnSummary> summaries =
        Map.of(
            1, new ColumnSummary(4, 1, 9, new byte[] {1}, new byte[] {2, 3}, "UNICODE@1", sketch),
            3, ColumnSummary.ofNulls(5),
            9, new ColumnSummary(5, 0, 70, null, null, null, null));
    List<ManifestEntry> entries =
        List.of(
            new ManifestEntry(new DataFile("data/ä.molap", 5, 6, 7, 8, 9, summaries), 2, 3),
            new ManifestEntry(
                new DataFile("data/b.molap", 1, 2, 1, DataFile.NO_BUCKET, 0, Map.of()), 4, 4));
    List<ManifestRef> written = new ManifestWriter(files.manifests()).plus(List.of(), entries);
    reopen();

    Manifest read = files.manifests().read(written.get(0));
    assertThat(read.entries())
        .usingRecursiveComparison()
        .ignoringFields("file.summaries")
        .isEqualTo(entries);
    assertThat(read.entries().get(0).file().summaries()).isEqualTo(summaries);
    assertThat(read.entries().get(1).file().summaries()).isEmpty();
    assertThat(read.totals().summary(1).nulls()).isEqualTo(2);
  }

  private Collection<ManifestRef> all() {
    return files.manifests().reachable(files.list().manifests()).values();
  }

  private FileSet between(long least, long most) {
    return files.with(
        new FileSearch(
                files.manifests(),
                totals -> {
                  long lower = (long) totals.summary(1).min(KEY.dataType()).orElseThrow();
                  long upper = (long) totals.summary(1).max(KEY.dataType()).orElseThrow();
                  return upper < least || lower > most
                      ? FileSearch.Match.NONE
                      : lower >= least && upper <= most
                          ? FileSearch.Match.ALL
                          : FileSearch.Match.SOME;
                },
                file -> file,
                found -> {})
            .in(files.list()));
  }

  private List<DataFile> newFiles(int count) {
    List<DataFile> added = new ArrayList<>();
    for (int last = made + count; made < last; made++) {
      long rows = 1L + made % 3;
      Map<Integer, ColumnSummary> summaries = new HashMap<>();
      byte[] key = SortKeys.ofLong(made);
      summaries.put(1, new ColumnSummary(rows, 0, 0, key, key, null, null));
      for (int id = 2; id <= COLUMNS; id++) {
        summaries.put(id, new ColumnSummary(rows, 0, 0, new byte[47], new byte[47], null, null));
      }
      added.add(new DataFile("data/" + made, rows, 1, 1, DataFile.NO_BUCKET, 0, summaries));
    }
    return added;
  }

  private static long key(DataFile file) {
    return Long.parseLong(file.path().substring("data/".length()));
  }

  /** Under a new name, of which no cache knows. */
  private void reopen() throws IOException {
    Files.move(folder.resolve("t"), folder.resolve("moved"));
    files = new FileSet(at("moved"), files.schema(), files.list());
  }

  private Location at(String name) {
    return TestTables.at(folder.resolve(name).toString()).location();
  }
}
