package org.sparkmolap.index;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.DataFile;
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
 * @param runs 1 if one write made the files; more once refreshes have added files or deleted
 *     entries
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

  /** With the files that hold the entries of a link's rows. */
  Level updated(Link link, List<DataFile> all, FileList listed) {
    long deepest =
        all.stream()
            .collect(Collectors.groupingBy(DataFile::bucket, Collectors.counting()))
            .values()
            .stream()
            .max(Long::compare)
            .orElse(0L);
    int allRuns = listed.equals(files) ? runs : files.count() == 0 ? 1 : (int) Math.max(2, deepest);
    return new Level(
        link.step(),
        schema,
        order,
        link.snapshot().dataVersion(),
        partitioning,
        wanted,
        allRuns,
        listed);
  }

  /** Keys can change, and so can a collation's rules, while the rows stay the same. */
  boolean storesEntriesOf(Link link) {
    return schema.equals(link.entrySchema()) && Objects.equals(order, link.order());
  }

  /** With the same entries in other files, which are partitioned as wanted. */
  Level moved(FileList others, int otherRuns) {
    return new Level(step, schema, order, source, wanted, wanted, otherRuns, others);
  }
}
