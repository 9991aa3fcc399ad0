package org.sparkmolap.table.storage;

import org.apache.hadoop.fs.Path;

/** A file or folder with the means to reach it. As a cache's key, it keeps users apart. */
public record Location(Storage storage, Path path) {

  @Override
  public String toString() {
    return path.toString();
  }
}
