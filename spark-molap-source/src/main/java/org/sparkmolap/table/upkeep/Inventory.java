package org.sparkmolap.table.upkeep;

import com.google.common.collect.Iterables;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.setting.Quantity;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.manifest.ManifestRef;
import org.sparkmolap.table.manifest.Manifests;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.MetadataFiles;
import scala.Tuple2;

/**
 * Makes the {@link FileBag}s of one job of upkeep. A data file, or a file of deletion vectors, is
 * in them by its path from the root, with its length.
 *
 * @param spark null if the driver does the work
 */
record Inventory(Location root, @Nullable SparkSession spark) {
  private static final Quantity MAX_DRIVER_FILES =
      Quantity.count("spark.molap.upkeep.maxDriverFiles", "50000");
  private static final long DEFAULT_MAX_DRIVER_FILES = 50_000;

  /** For a job that goes through what these manifests list. */
  static Inventory of(Location root, Collection<ManifestRef> manifests) {
    long files = manifests.stream().filter(ManifestRef::isLeaf).mapToLong(ManifestRef::files).sum();
    boolean large = files > MAX_DRIVER_FILES.in(SQLConf.get()).orElse(DEFAULT_MAX_DRIVER_FILES);
    return new Inventory(root, large ? SparkSession.active() : null);
  }

  FileBag of(List<DataFile> files) {
    return bag(files.stream().flatMap(Inventory::items).toList());
  }

  /** The leaves among these manifests, with their lengths. */
  FileBag leaves(Collection<ManifestRef> manifests) {
    return bag(
        manifests.stream()
            .filter(ManifestRef::isLeaf)
            .map(leaf -> new Tuple2<>(leaf.name(), Integer.toString(leaf.length())))
            .toList());
  }

  /** What the leaves among these manifests list. They are read from storage, past the cache. */
  FileBag listedBy(Collection<ManifestRef> manifests) {
    return leaves(manifests).map((here, leaves) -> listedBy(here, leaves, false));
  }

  /** The same, less what a lost or damaged one listed. */
  FileBag salvagedFrom(Collection<ManifestRef> manifests) {
    return leaves(manifests).map((here, leaves) -> listedBy(here, leaves, true));
  }

  /** The files in the folder for data files that were last changed before a time. */
  FileBag storedBefore(long millis) {
    return bag(List.of(new Tuple2<>(DataFile.FOLDER, "")))
        .map(
            (here, folders) -> {
              int prefix =
                  new Path(here.path(), DataFile.FOLDER).toUri().getPath().length()
                      - DataFile.FOLDER.length();
              return Iterables.transform(
                  Iterables.filter(
                      here.storage().filesUnder(new Path(here.path(), DataFile.FOLDER)),
                      file -> file.modifiedMillis() < millis),
                  file ->
                      new Tuple2<>(
                          file.path().toUri().getPath().substring(prefix),
                          Long.toString(file.bytes())));
            });
  }

  /** Returns how many there were. */
  static long delete(FileBag files) {
    return files
        .map(
            (here, some) -> {
              here.storage().deleteFiles(some.stream().map(file -> location(here, file)).toList());
              return some;
            })
        .count();
  }

  /** The name may be a stranger's, and have a colon. */
  static Path location(Location root, Tuple2<String, String> file) {
    return new Path(root.path(), new Path(null, null, "./" + file._1()));
  }

  FileBag bag(List<Tuple2<String, String>> items) {
    FileBag bag = new FileBag.OnDriver(root, items);
    return spark == null ? bag : bag.onExecutors(spark);
  }

  private static Iterable<Tuple2<String, String>> listedBy(
      Location root, List<Tuple2<String, String>> leaves, boolean lenient) {
    return Iterables.concat(
        Requests.ahead(
            root.storage().client(),
            leaves,
            leaf -> {
              try {
                return new Manifests(root)
                    .readFromStorage(leaf._1(), Long.parseLong(leaf._2())).entries().stream()
                        .flatMap(entry -> items(entry.file()))
                        .toList();
              } catch (UnreadableFileException | MetadataFiles.Missing damaged) {
                if (lenient) {
                  return List.<Tuple2<String, String>>of();
                }
                throw damaged;
              }
            }));
  }

  private static Stream<Tuple2<String, String>> items(DataFile file) {
    return file.storedIn().entrySet().stream()
        .map(stored -> new Tuple2<>(stored.getKey(), stored.getValue().toString()));
  }
}
