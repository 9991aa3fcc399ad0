package org.sparkmolap.base.spill;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.SerializerManager;
import org.apache.spark.storage.BlockId;
import org.jspecify.annotations.Nullable;

/**
 * Turns a block of records into its stored form and back, in one reused buffer.
 *
 * <p>Spark's streams make new buffers for each block, twice its size, which keeps the collector of
 * a small heap busy. So its default, LZ4 with no encryption, is done here without them.
 */
final class BlockCodec {
  private static final class Buffer extends ByteArrayOutputStream {
    byte[] arrayOfAtLeast(int bytes) {
      if (buf.length < bytes) {
        buf = new byte[bytes];
      }
      return buf;
    }
  }

  private final SerializerManager streams;
  private final SparkConf conf;
  private final Buffer buffer = new Buffer();
  private @Nullable Boolean plainLz4;

  BlockCodec(SpillSpace space) {
    this.streams = space.streams();
    this.conf = space.conf();
  }

  /** Where the stored form is after {@link #encode}, and must be before {@link #decode}. */
  byte[] stored(int bytes) {
    return buffer.arrayOfAtLeast(bytes);
  }

  /** Returns the length of the stored form. */
  int encode(BlockId file, byte[] records, int bytes) throws IOException {
    if (isPlainLz4()) {
      LZ4Compressor compressor = LZ4Factory.fastestInstance().fastCompressor();
      byte[] stored = stored(compressor.maxCompressedLength(bytes) + Integer.BYTES);
      int length = compressor.compress(records, 0, bytes, stored, 0);
      ByteBuffer.wrap(stored).putInt(length, checksum(stored, length));
      return length + Integer.BYTES;
    }
    buffer.reset();
    try (OutputStream out = streams.wrapStream(file, buffer)) {
      out.write(records, 0, bytes);
    }
    return buffer.size();
  }

  void decode(BlockId file, int storedBytes, byte[] records, int bytes) throws IOException {
    byte[] stored = stored(storedBytes);
    int decoded;
    if (isPlainLz4()) {
      int length = storedBytes - Integer.BYTES;
      if (ByteBuffer.wrap(stored).getInt(length) != checksum(stored, length)) {
        throw new IOException("a block's checksum does not match");
      }
      decoded =
          LZ4Factory.fastestInstance()
              .safeDecompressor()
              .decompress(stored, 0, length, records, 0, bytes);
    } else {
      try (InputStream in =
          streams.wrapStream(file, new ByteArrayInputStream(stored, 0, storedBytes))) {
        decoded = in.readNBytes(records, 0, bytes);
      }
    }
    if (decoded < bytes) {
      throw new EOFException("a block ends early");
    }
  }

  /** Most tasks never spill, and so never read the settings. */
  private boolean isPlainLz4() {
    if (plainLz4 == null) {
      plainLz4 =
          !streams.encryptionEnabled()
              && conf.getBoolean("spark.shuffle.spill.compress", true)
              && conf.get("spark.io.compression.codec", "lz4").equalsIgnoreCase("lz4");
    }
    return plainLz4;
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
