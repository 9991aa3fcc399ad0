package org.sparkmolap.load;

import static org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils.unescapePathName;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** The files of one table: one file, or those of a folder. */
public final class TableFiles {
  private final FileSystem fileSystem;
  final Path root;
  final List<Path> files;
  private final @Nullable ManagedFolder owner;

  /**
   * @param owner a folder in or around the root whose files must not be read loose
   */
  TableFiles(FileSystem fileSystem, Path root, List<Path> files, @Nullable ManagedFolder owner) {
    this.fileSystem = fileSystem;
    this.root = root;
    this.files = files;
    this.owner = owner;
  }

  /**
   * Finds the tables at a local path or a URI. In a folder, each file and each folder is a table,
   * unless they are named as the parts of one.
   *
   * @param oneTable whether a folder is one table, whatever its files are called
   * @param notes is told of whatever is left out
   */
  public static List<TableFiles> find(
      String location,
      boolean oneTable,
      ReadOptions options,
      Configuration conf,
      Consumer<String> notes)
      throws IOException {
    Path path =
        location.contains("://") || location.startsWith("file:/")
            ? new Path(location)
            : local(location);
    FileSystem found = path.getFileSystem(conf);
    // A stale checksum file that Hadoop left beside an edited file is no reason to refuse it.
    FileSystem fileSystem = found instanceof LocalFileSystem local ? local.getRaw() : found;
    if (!fileSystem.exists(path)) {
      throw new LoadException(path, "there is no such file or folder.");
    }
    List<TableFiles> tables = new FolderWalk(fileSystem, path, options, notes).tables(oneTable);
    if (tables.isEmpty()) {
      throw new LoadException(
          path,
          "no file there is named as Parquet, CSV or JSON Lines. Pass --format, or save a spreadsheet as CSV.");
    }
    return tables;
  }

  /** The name of the file or folder, changed so that SQL needs no quotes around it. */
  public String tableName() {
    String name =
        isOneFile() ? Format.withoutExtension(root.getName()) : folderName(root.getName());
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]+", "_");
  }

  boolean isOneFile() {
    return files.contains(root);
  }

  /** Empty unless the root is a table of a format whose library can read it. */
  Optional<Dataset<Row>> readManaged(SparkSession spark) throws IOException {
    return owner != null && owner.path().equals(root)
        ? owner.read(spark, fileSystem)
        : Optional.empty();
  }

  /** Throws if the files are no table. That is not found out earlier, so that it stops no other. */
  Format format(ReadOptions options) {
    if (owner != null) {
      throw owner.refusal(root);
    }
    List<Format> formats =
        files.stream().flatMap(file -> options.formatOf(file).stream()).distinct().toList();
    if (formats.size() > 1) {
      throw new LoadException(
          root, "it mixes file formats. Put each format in a folder of its own.");
    }
    return formats.get(0);
  }

  /** The columns and values of the folders that are named as year=2024. */
  NavigableMap<String, Set<String>> folderValues() {
    NavigableMap<String, Set<String>> values = new TreeMap<>();
    for (Path file : files) {
      for (Path up = file.getParent(); up.depth() > root.depth(); up = up.getParent()) {
        String[] parts = up.getName().split("=", 2);
        if (parts.length == 2) {
          values
              .computeIfAbsent(unescapePathName(parts[0]), column -> new TreeSet<>())
              .add(unescapePathName(parts[1]));
        }
      }
    }
    return values;
  }

  /** The files as text. Values that stand only in the names of folders would be lost. */
  List<TextFile> texts() {
    Map.Entry<String, Set<String>> column = folderValues().firstEntry();
    if (column != null) {
      throw new LoadException(
          root,
          "its folder %s=%s is named for a column's value, which only Parquet's may be. Use molap sql, and Spark's own reader: CREATE TABLE ... AS SELECT."
              .formatted(column.getKey(), column.getValue().iterator().next()));
    }
    return files.stream().map(file -> new TextFile(fileSystem, file, files.size() > 1)).toList();
  }

  @Override
  public String toString() {
    return root.getName();
  }

  private static String folderName(String name) {
    return Format.of(name).isPresent() ? Format.withoutExtension(name) : name;
  }

  private static Path local(String location) {
    return new Path(new File(location).toPath().toAbsolutePath().normalize().toUri());
  }
}
