package org.sparkmolap.table.storage;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.store.StoreClient;

/**
 * The local file system, through the JDK. Hadoop's view of it overwrites on rename, cannot sync a
 * folder, and starts a process for each file that it creates.
 */
final class LocalStorage extends Storage {
  private final LocalDisk disk;

  LocalStorage(StoreClient client, Configuration conf, LocalDisk disk) {
    super(client, conf);
    this.disk = disk;
  }

  @Override
  public void checkWritable(Path path) {}

  @Override
  public boolean exists(Path path) {
    return local(path).toFile().exists();
  }

  @Override
  public List<String> names(Path folder) {
    return attempt(
        "list",
        folder,
        () -> children(local(folder)).stream().map(p -> p.getFileName().toString()).toList());
  }

  @Override
  public byte[] read(Path file) throws IOException {
    try {
      MetadataFiles.checkSize(Files.size(local(file)));
      return Files.readAllBytes(local(file));
    } catch (NoSuchFileException e) {
      throw new FileNotFoundException(file.toString());
    }
  }

  @Override
  public void write(Path file, byte[] bytes) throws IOException {
    writeAndSync(local(file), bytes);
    disk.syncFolder(local(file.getParent()));
  }

  @Override
  public boolean putIfAbsent(Path file, byte[] bytes) throws IOException {
    java.nio.file.Path temporary = local(MetadataFiles.temporarySibling(file));
    try {
      writeAndSync(temporary, bytes);
      try {
        disk.link(local(file), temporary);
      } catch (FileAlreadyExistsException taken) {
        return false;
      }
    } finally {
      disk.delete(temporary);
    }
    disk.syncFolder(local(file.getParent()));
    return true;
  }

  @Override
  public void makeDurable(Path file) throws IOException {
    try {
      disk.syncFile(local(file));
    } catch (NoSuchFileException e) {
      throw new FileNotFoundException(file.toString());
    }
    disk.syncFolder(local(file.getParent()));
  }

  @Override
  public void delete(Path path) {
    try {
      deleteTree(local(path));
    } catch (IOException e) {
      throw failure("delete", path, e);
    }
  }

  @Override
  public void deleteIfEmpty(Path folder) {
    try {
      if (Files.isDirectory(local(folder), NOFOLLOW_LINKS)) {
        disk.delete(local(folder));
      }
    } catch (DirectoryNotEmptyException inUse) {
      // It stays.
    } catch (IOException e) {
      throw failure("delete", folder, e);
    }
  }

  @Override
  public boolean move(Path source, Path target) {
    try {
      Files.createDirectories(local(target.getParent()));
      disk.move(local(source), local(target));
      return true;
    } catch (FileAlreadyExistsException | DirectoryNotEmptyException taken) {
      return false;
    } catch (IOException e) {
      throw failure("move", source, e);
    }
  }

  @Override
  public boolean movesAtomically(Path folder) {
    return true;
  }

  @Override
  public List<StoredFile> filesUnder(Path folder) {
    List<StoredFile> files = new ArrayList<>();
    for (String name : names(folder)) {
      Path child = new Path(folder, new Path(null, null, name));
      try {
        var attributes =
            Files.readAttributes(local(child), BasicFileAttributes.class, NOFOLLOW_LINKS);
        if (attributes.isDirectory()) {
          files.addAll(filesUnder(child));
        } else {
          files.add(
              new StoredFile(child, attributes.size(), attributes.lastModifiedTime().toMillis()));
        }
      } catch (NoSuchFileException deletedSinceListed) {
        // Then it is not under the folder.
      } catch (IOException e) {
        throw failure("list", folder, e);
      }
    }
    return files;
  }

  private void deleteTree(java.nio.file.Path path) throws IOException {
    if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
      for (java.nio.file.Path child : children(path)) {
        deleteTree(child);
      }
    }
    disk.delete(path);
  }

  private static List<java.nio.file.Path> children(java.nio.file.Path folder) throws IOException {
    List<java.nio.file.Path> children = new ArrayList<>();
    try (DirectoryStream<java.nio.file.Path> listing = Files.newDirectoryStream(folder)) {
      listing.forEach(children::add);
    } catch (NoSuchFileException | NotDirectoryException missing) {
      // No folder, no children.
    }
    return children;
  }

  private void writeAndSync(java.nio.file.Path file, byte[] bytes) throws IOException {
    Files.createDirectories(file.getParent());
    disk.write(file, bytes);
    if (bytes.length > 0) {
      disk.syncFile(file);
    }
  }

  private static java.nio.file.Path local(Path path) {
    return new File(path.toUri().getPath()).toPath();
  }
}
