package org.sparkmolap.index;

import java.util.Objects;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;

/**
 * The stored entries of one step.
 *
 * @param schema the key, then the owner's columns
 * @param order the name of the keys' {@link org.sparkmolap.format.KeyOrder} when they were hashed
 * @param source the rows of the step's table that the entries cover
 * @param wanted differs from {@code partitioning} until a reorganisation has reached this level
 * @param runs how many writes made the files; a look-up searches each one's file of a partition
 * @param files each sorted by key, with its partition as its bucket
 */
public record Level(
    Step step,
    StructType schema,
    @Nullable String order,
    DataVersion source,
    Partitioning partitioning,
    Partitioning wanted,
    int runs,
    FileList files) {
  public static final String KEY = "key";

  /** A level of all the rows of a link. */
  static Level of(Link link, Partitioning partitioning, FileList files) {
    return new Level(
        link.step(),
        link.entrySchema(),
        link.order(),
        link.snapshot().dataVersion(),
        partitioning,
        partitioning,
        files.count() == 0 ? 0 : 1,
        files);
  }

  DataType keyType() {
    return schema.fields()[0].dataType();
  }

  FileSet fileSet(Location root) {
    return new FileSet(root, schema, files);
  }

  /** Whether a reorganisation would leave this level as it is. */
  boolean settled() {
    return partitioning.equals(wanted) && runs <= 1;
  }

  /** Whether both hold the same entries, however they are partitioned. */
  boolean coversTheSameAs(Level other) {
    return source.equals(other.source)
        && step.equals(other.step)
        && Objects.equals(order, other.order);
  }

  Level wanting(Partitioning target) {
    return new Level(
        step, schema, order, source, partitioning, target.suitedTo(keyType()), runs, files);
  }

  /** With the entries of the rows that were appended up to a newer version. */
  Level extended(DataVersion newer, FileList all) {
    int allRuns = all.count() == files.count() ? runs : runs + 1;
    return new Level(step, schema, order, newer, partitioning, wanted, allRuns, all);
  }

  /** With the same entries in other files, which are partitioned as wanted. */
  Level moved(FileList others, int otherRuns) {
    return new Level(step, schema, order, source, wanted, wanted, otherRuns, others);
  }
}
