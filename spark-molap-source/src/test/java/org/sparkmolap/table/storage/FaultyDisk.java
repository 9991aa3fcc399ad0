package org.sparkmolap.table.storage;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.sparkmolap.table.storage.Faults.step;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TestTables;

/** The local disk, where a chosen write, sync, link, move or delete fails. It skips real syncs. */
public final class FaultyDisk extends LocalDisk {
  /** A table that commits as any local one does. */
  public static Table tableAt(Path folder) {
    Table local = TestTables.at(folder.toString());
    Storage real = local.storage();
    return new Table(
        new LocalStorage(real.client(), real.conf(), new FaultyDisk()), local.folder(), null);
  }

  @Override
  void write(Path file, byte[] bytes) throws IOException {
    int half = bytes.length / 2;
    step(() -> super.write(file, Arrays.copyOf(bytes, half)));
    step(() -> Files.write(file, Arrays.copyOfRange(bytes, half, bytes.length), APPEND));
  }

  @Override
  void syncFile(Path file) throws IOException {
    step(() -> Files.size(file));
  }

  @Override
  void syncFolder(Path folder) throws IOException {
    syncFile(folder);
  }

  @Override
  void link(Path newName, Path existing) throws IOException {
    step(() -> super.link(newName, existing));
  }

  @Override
  void move(Path source, Path target) throws IOException {
    step(() -> super.move(source, target));
  }

  @Override
  void delete(Path path) throws IOException {
    step(() -> super.delete(path));
  }
}
