package org.sparkmolap.base.spill;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import org.apache.spark.storage.TempLocalBlockId;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.base.error.BaseError;
import scala.Tuple2;

/**
 * A file of blocks, each compressed and encrypted on its own. Several runs of records can share
 * one, so that a task has few files open.
 *
 * <p>Failures are unchecked: Spark would report an {@code IOException} that arises while another
 * operator asks for memory as a lack of memory.
 */
public final class SpillFile {
  private static final Logger LOG = LoggerFactory.getLogger(SpillFile.class);

  /** Where some records lie in the file. */
  public record Block(long position, int storedBytes, int bytes, int rows) {}

  private final SpillSpace space;
  private final BlockCodec codec;
  private final String operator;
  private final SpillFiles.Meter meter;
  private final TempLocalBlockId id;
  private final File path;
  private @Nullable RandomAccessFile file;
  private long length;
  private int users;
  private boolean deleted;

  SpillFile(SpillSpace space, BlockCodec codec, String operator, SpillFiles.Meter meter) {
    this.space = space;
    this.codec = codec;
    this.operator = operator;
    this.meter = meter;
    Tuple2<TempLocalBlockId, File> name = space.newFile().get();
    this.id = name._1();
    this.path = name._2();
  }

  public Block write(byte[] records, int bytes, int rows) {
    space.checkCancelled().run();
    int storedBytes;
    try {
      storedBytes = codec.encode(id, records, bytes);
      at(length).write(codec.stored(storedBytes), 0, storedBytes);
    } catch (IOException e) {
      throw BaseError.SPILL_WRITE_FAILED.with(operator, path.getParent(), e.getMessage()).io(e);
    }
    Block block = new Block(length, storedBytes, bytes, rows);
    length += block.storedBytes();
    meter.wrote(bytes, storedBytes);
    return block;
  }

  public void read(Block block, byte[] records) {
    space.checkCancelled().run();
    try {
      at(block.position()).readFully(codec.stored(block.storedBytes()), 0, block.storedBytes());
      codec.decode(id, block.storedBytes(), records, block.bytes());
    } catch (IOException e) {
      throw BaseError.SPILL_READ_FAILED.with(operator, path, e.getMessage()).io(e);
    }
  }

  private RandomAccessFile at(long position) throws IOException {
    if (file == null) {
      file = new RandomAccessFile(path, "rw");
    }
    file.seek(position);
    return file;
  }

  public void retain() {
    users++;
  }

  /** Deletes the file when its last user is done with it. */
  public void release() {
    if (--users == 0) {
      delete();
    }
  }

  boolean isDeleted() {
    return deleted;
  }

  public void delete() {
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
      LOG.warn("Cannot delete {}'s spill file {}", operator, path, e);
    }
  }
}
