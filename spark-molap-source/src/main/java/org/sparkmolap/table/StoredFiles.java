package org.sparkmolap.table;

import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.format.file.DataFileReader;
import org.sparkmolap.table.deletion.VectorFile;
import org.sparkmolap.table.storage.Storage;

/** Checks the files that manifests refer to, which are of two kinds. */
public final class StoredFiles {
  private StoredFiles() {}

  /**
   * Reads all of a data file or of a file of deletion vectors, past every cache.
   *
   * @throws UnreadableFileException if it is not as it was written
   */
  public static void verify(Storage storage, Path file, long length) throws IOException {
    if (file.getName().endsWith(VectorFile.SUFFIX)) {
      VectorFile.verify(storage.client(), file, length);
    } else {
      DataFileReader.verify(storage.conf(), file, length);
    }
  }
}
