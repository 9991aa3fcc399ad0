package org.sparkmolap.load;

import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.security.AccessControlException;

/** Finds the tables at a path, and the files of each. It names whatever it leaves out. */
final class FolderWalk {
  private static final Pattern PART = Pattern.compile("(part|data)[-_]?[0-9].*|.*=.*");

  /** Checksums, and the marks of jobs and of file browsers. They hold no rows. */
  private static final Pattern MARKER =
      Pattern.compile(
          "\\..*\\.crc|_SUCCESS|_(common_)?metadata|_(started|committed)_\\d+|\\.DS_Store");

  /** As in Spark, where a column's folder may start with an underscore. */
  static final Pattern HIDDEN = Pattern.compile("\\..*|_[^=]*", Pattern.DOTALL);

  private final FileSystem fileSystem;
  private final Path start;
  private final ReadOptions options;
  private final Consumer<String> notes;

  FolderWalk(FileSystem fileSystem, Path start, ReadOptions options, Consumer<String> notes) {
    this.fileSystem = fileSystem;
    this.start = fileSystem.makeQualified(start);
    this.options = options;
    this.notes = notes;
  }

  List<TableFiles> tables(boolean oneTable) throws IOException {
    FileStatus whole = fileSystem.getFileStatus(start);
    List<TableFiles> tables = new ArrayList<>();
    if (!whole.isDirectory() || ManagedFolder.at(fileSystem, start).isPresent()) {
      addTable(whole, List.of(whole), tables);
      return tables;
    }
    List<FileStatus> children = children(start);
    if (oneTable
        || children.stream()
            .filter(child -> child.isDirectory() || options.formatOf(child.getPath()).isPresent())
            .allMatch(child -> PART.matcher(child.getPath().getName()).matches())) {
      addTable(whole, children, tables);
    } else {
      for (FileStatus child : children) {
        addTable(child, List.of(child), tables);
      }
    }
    return tables;
  }

  private void addTable(FileStatus root, List<FileStatus> entries, List<TableFiles> tables)
      throws IOException {
    List<Path> files = new ArrayList<>();
    List<ManagedFolder> managed = new ArrayList<>();
    for (FileStatus entry : entries) {
      collect(entry, files, managed);
    }
    Optional<ManagedFolder> owner =
        managed.isEmpty() ? ownerOf(files) : Optional.of(managed.get(0));
    if (!files.isEmpty() || owner.isPresent()) {
      tables.add(new TableFiles(fileSystem, root.getPath(), files, owner.orElse(null)));
    }
  }

  private void collect(FileStatus entry, List<Path> files, List<ManagedFolder> managed)
      throws IOException {
    Path path = entry.getPath();
    if (entry.isDirectory()) {
      Optional<ManagedFolder> found = ManagedFolder.at(fileSystem, path);
      found.ifPresent(managed::add);
      for (FileStatus child : found.isPresent() ? List.<FileStatus>of() : children(path)) {
        collect(child, files, managed);
      }
    } else if (options.formatOf(path).isPresent()) {
      files.add(path);
    } else {
      leaveOut(path, "not named as Parquet, CSV or JSON Lines.");
    }
  }

  /** The managed folder above any of the files, also behind a symbolic link. */
  private Optional<ManagedFolder> ownerOf(List<Path> files) throws IOException {
    Set<Path> seen = new HashSet<>();
    for (Path file : files) {
      boolean isParquet = options.formatOf(file).equals(Optional.of(Format.PARQUET));
      for (Path up = real(file).getParent(); up != null && seen.add(up); up = up.getParent()) {
        Optional<ManagedFolder> found;
        try {
          found = ManagedFolder.at(fileSystem, up);
        } catch (AccessControlException | AccessDeniedException e) {
          break; // A user may be allowed one folder of a store, and not those above it.
        }
        // Text that someone put into a table's folder is not the table's. A stream may write text.
        if (found.isPresent() && (isParquet || found.get().kind() == ManagedFolder.Kind.STREAM)) {
          return found;
        }
      }
    }
    return Optional.empty();
  }

  private Path real(Path file) throws IOException {
    return fileSystem instanceof RawLocalFileSystem local
        ? new Path(local.pathToFile(file).getCanonicalFile().toURI())
        : file;
  }

  private List<FileStatus> children(Path folder) throws IOException {
    List<FileStatus> children = new ArrayList<>();
    for (FileStatus child : Stream.of(fileSystem.listStatus(folder)).sorted().toList()) {
      String name = child.getPath().getName();
      if (!HIDDEN.matcher(name).matches()) {
        children.add(child);
      } else if (!MARKER.matcher(name).matches()) {
        leaveOut(
            child.getPath(),
            "a name that starts with '%s' is hidden. Rename it to load it."
                .formatted(name.charAt(0)));
      }
    }
    if (fileSystem instanceof RawLocalFileSystem local) {
      // Hadoop's listing skips what it cannot open.
      File[] unreadable = local.pathToFile(folder).listFiles(file -> !file.exists());
      for (File file : unreadable == null ? new File[0] : unreadable) {
        leaveOut(new Path(file.toURI()), "it is a broken link, or its name cannot be read.");
      }
    }
    return children;
  }

  private void leaveOut(Path path, String why) {
    String below = start.toUri().relativize(path.toUri()).getPath();
    notes.accept("Left out " + (below.isEmpty() ? path.getName() : below) + ": " + why);
  }
}
