package org.sparkmolap.table;

import java.util.List;
import org.apache.hadoop.fs.Path;

/** A Spark table, or another leaf of an analyzed plan, that reads tables or derived data. */
public interface StoredInput {
  /** The folders of all that it reads. */
  List<Path> folders();
}
