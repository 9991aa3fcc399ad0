package org.sparkmolap.load;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;

/** The files of one table: one file, or those of a folder. */
public final class TableFiles {
  private static final String PART_NAME = "(part|data)[-_]?[0-9].*|.*=.*";

  private final FileSystem fileSystem;
  final Path root;
  final Format format;
  final List<Path> files;

  private TableFiles(FileSystem fileSystem, Path root, Format format, List<Path> files) {
    this.fileSystem = fileSystem;
    this.root = root;
    this.format = format;
    this.files = files;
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
    Path path = location.contains("://") ? new Path(location) : local(location);
    FileSystem found = path.getFileSystem(conf);
    // A stale checksum file that Hadoop left beside an edited file is no reason to refuse it.
    FileSystem fileSystem = found instanceof LocalFileSystem local ? local.getRaw() : found;
    if (!fileSystem.exists(path)) {
      throw new LoadException(path, "there is no such file or folder.");
    }
    FileStatus status = fileSystem.getFileStatus(path);
    List<FileStatus> roots = status.isDirectory() ? children(fileSystem, path) : List.of(status);
    if (oneTable || roots.stream().allMatch(root -> root.getPath().getName().matches(PART_NAME))) {
      roots = List.of(status);
    }
    List<TableFiles> tables = new ArrayList<>();
    for (FileStatus root : roots) {
      table(fileSystem, root, options, notes).ifPresent(tables::add);
    }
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

  /** The files as text. Values that stand only in the names of folders would be lost. */
  List<TextFile> texts() {
    for (Path file : files) {
      for (Path up = file.getParent(); up.depth() > root.depth(); up = up.getParent()) {
        if (up.getName().contains("=")) {
          throw new LoadException(
              root,
              "its folder %s is named for a column's value, which only Parquet's may be. Use molap sql, and Spark's %s reader: CREATE TABLE ... AS SELECT."
                  .formatted(up.getName(), format));
        }
      }
    }
    return files.stream().map(file -> new TextFile(fileSystem, file)).toList();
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

  private static Optional<TableFiles> table(
      FileSystem fileSystem, FileStatus root, ReadOptions options, Consumer<String> notes)
      throws IOException {
    List<Path> files = new ArrayList<>();
    List<Format> formats = new ArrayList<>();
    for (Path file : filesUnder(fileSystem, root)) {
      Optional<Format> format =
          Optional.ofNullable(options.format).or(() -> Format.of(file.getName()));
      if (format.isPresent()) {
        files.add(file);
        formats.add(format.get());
      } else {
        notes.accept("Left out " + file.getName() + ": not named as Parquet, CSV or JSON Lines.");
      }
    }
    if (formats.stream().distinct().count() > 1) {
      throw new LoadException(
          root.getPath(), "it mixes file formats. Put each format in a folder of its own.");
    }
    return formats.stream()
        .findFirst()
        .map(format -> new TableFiles(fileSystem, root.getPath(), format, files));
  }

  private static List<Path> filesUnder(FileSystem fileSystem, FileStatus root) throws IOException {
    if (!root.isDirectory()) {
      return List.of(root.getPath());
    }
    List<Path> files = new ArrayList<>();
    for (FileStatus child : children(fileSystem, root.getPath())) {
      files.addAll(filesUnder(fileSystem, child));
    }
    return files;
  }

  /** As Spark does, leaves out hidden files and markers such as {@code _SUCCESS}. */
  private static List<FileStatus> children(FileSystem fileSystem, Path folder) throws IOException {
    return Stream.of(fileSystem.listStatus(folder))
        .filter(child -> !child.getPath().getName().matches("[._][^=]*"))
        .sorted()
        .toList();
  }
}
