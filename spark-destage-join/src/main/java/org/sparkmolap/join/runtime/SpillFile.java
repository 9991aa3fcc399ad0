package org.sparkmolap.join.runtime;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import org.apache.spark.storage.TempLocalBlockId;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Tuple2;

/**
 * A file of blocks, each compressed and encrypted on its own. All packets of a table share one, so
 * a join has few files open however many packets it destages.
 *
 * <p>Failures are unchecked: Spark would report an {@code IOException} that arises while another
 * operator asks for memory as a lack of memory.
 */
final class SpillFile {
  private static final Logger LOG = LoggerFactory.getLogger(SpillFile.class);

  /** Where some records lie in the file. */
  record Block(long position, int storedBytes, int bytes, int rows) {}

  private final SpillSpace space;
  private final BlockCodec codec;
  private final JoinStatistics statistics;
  private final TempLocalBlockId id;
  private final File path;
  private @Nullable RandomAccessFile file;
  private long length;
  private int users;
  private boolean deleted;

  SpillFile(SpillSpace space, BlockCodec codec, JoinStatistics statistics) {
    this.space = space;
    this.codec = codec;
    this.statistics = statistics;
    Tuple2<TempLocalBlockId, File> name = space.newFile().get();
    this.id = name._1();
    this.path = name._2();
  }

  Block write(byte[] records, int bytes, int rows) {
    space.checkCancelled().run();
    int storedBytes;
    try {
      storedBytes = codec.encode(id, records, bytes);
      at(length).write(codec.stored(storedBytes), 0, storedBytes);
    } catch (IOException e) {
      throw new UncheckedIOException(
          ("Cannot spill the join to %s: the disk is full or cannot be written (%s). Free some"
                  + " space there, or set spark.local.dir to a larger disk.")
              .formatted(path.getParent(), e.getMessage()),
          e);
    }
    Block block = new Block(length, storedBytes, bytes, rows);
    length += block.storedBytes();
    statistics.bytesSpilled += bytes;
    statistics.bytesWritten += block.storedBytes();
    return block;
  }

  void read(Block block, byte[] records) {
    space.checkCancelled().run();
    try {
      at(block.position()).readFully(codec.stored(block.storedBytes()), 0, block.storedBytes());
      codec.decode(id, block.storedBytes(), records, block.bytes());
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot read the join's spill file %s: %s. Check that disk, and run the query again."
              .formatted(path, e.getMessage()),
          e);
    }
  }

  private RandomAccessFile at(long position) throws IOException {
    if (file == null) {
      file = new RandomAccessFile(path, "rw");
    }
    file.seek(position);
    return file;
  }

  void retain() {
    users++;
  }

  /** Deletes the file when its last user is done with it. */
  void release() {
    if (--users == 0) {
      delete();
    }
  }

  boolean isDeleted() {
    return deleted;
  }

  void delete() {
    if (deleted) {
      return;
    }
    deleted = true;
    try {
      try {
        if (file != null) {
          file.close();
        }
      } finally {
        Files.deleteIfExists(path.toPath());
      }
    } catch (IOException e) {
      LOG.warn("Cannot delete the join's spill file {}", path, e);
    }
  }
}
