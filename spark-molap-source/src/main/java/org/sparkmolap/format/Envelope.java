package org.sparkmolap.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * Wraps bytes in a magic number, the format version, their length and a checksum. This framing is
 * the same in every version, so that damage to the version is told apart from a newer file.
 */
public final class Envelope {
  /** The format version that this release writes. */
  public static final int VERSION = 2;

  /** "MOLP", read as a little-endian integer. */
  public static final int MAGIC = 0x504c4f4d;

  private static final int OLDEST_VERSION = 1;

  /** The bytes before the payload. */
  public static final int HEAD = 3 * Integer.BYTES;

  private static final int OVERHEAD = HEAD + Integer.BYTES;

  private Envelope() {}

  public static byte[] wrap(byte[] payload) {
    return wrap(payload, VERSION);
  }

  /** For a kind of file that has not changed since that version. */
  public static byte[] wrap(byte[] payload, int version) {
    ByteBuffer out = ByteBuffer.allocate(payload.length + OVERHEAD).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt(MAGIC).putInt(version).putInt(payload.length).put(payload);
    return out.putInt(checksum(out.array(), 0, out.position())).array();
  }

  /**
   * Returns the payload.
   *
   * @param file what an error calls the bytes' source
   * @throws UnreadableFileException if the bytes are damaged, or of a version that is not read
   */
  public static byte[] unwrap(byte[] stored, String file) {
    ByteBuffer in = ByteBuffer.wrap(stored).order(ByteOrder.LITTLE_ENDIAN);
    if (stored.length < OVERHEAD || in.getInt() != MAGIC) {
      throw UnreadableFileException.corrupt(file, "its magic number is missing");
    }
    int version = in.getInt();
    if (in.getInt() != stored.length - OVERHEAD) {
      throw UnreadableFileException.corrupt(file, "it is not as long as it says");
    }
    int end = stored.length - Integer.BYTES;
    if (in.getInt(end) != checksum(stored, 0, end)) {
      throw UnreadableFileException.corrupt(file, "its checksum does not match");
    }
    if (version < OLDEST_VERSION) {
      throw UnreadableFileException.tooOld(file, version);
    }
    if (version > VERSION) {
      throw UnreadableFileException.tooNew(file, version);
    }
    return Arrays.copyOfRange(stored, HEAD, end);
  }

  /** The length of all of an envelope, as its {@link #HEAD} states it. */
  public static long storedLength(byte[] head) {
    return OVERHEAD
        + Integer.toUnsignedLong(
            ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN).getInt(2 * Integer.BYTES));
  }

  public static int checksum(byte[] bytes, int offset, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, offset, length);
    return (int) crc.getValue();
  }
}
