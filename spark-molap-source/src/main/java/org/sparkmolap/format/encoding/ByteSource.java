package org.sparkmolap.format.encoding;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.sparkmolap.format.UnreadableFileException;

/** Reads a range of a file's bytes, and reports any step outside it as damage to that file. */
public final class ByteSource {
  /** Bytes that must follow the range in its array, so that bits can be read a word at a time. */
  public static final int PADDING = Long.BYTES;

  private final byte[] bytes;
  private final int end;
  private final String file;
  private int position;

  public ByteSource(byte[] bytes, int offset, int length, String file) {
    if (offset < 0 || length < 0 || (long) offset + length + PADDING > bytes.length) {
      throw new IllegalArgumentException("The range and its padding are not within the array");
    }
    this.bytes = bytes;
    this.position = offset;
    this.end = offset + length;
    this.file = file;
  }

  public static ByteSource copyOf(byte[] bytes, String file) {
    return new ByteSource(Arrays.copyOf(bytes, bytes.length + PADDING), 0, bytes.length, file);
  }

  /** What is left, with a position of its own. */
  ByteSource rest() {
    return new ByteSource(bytes, position, remaining(), file);
  }

  public byte[] array() {
    return bytes;
  }

  public int remaining() {
    return end - position;
  }

  /** Steps over bytes, and returns where in the array they start. */
  int take(long length) {
    require(length >= 0 && length <= remaining(), "a block ends early");
    int start = position;
    position += (int) length;
    return start;
  }

  int readByte() {
    return bytes[take(1)] & 0xff;
  }

  public long readUnsigned() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = readByte();
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw corrupt("a number is too long");
  }

  long readSigned() {
    long zigzag = readUnsigned();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /** Reads a count or a length, which may then be used to take memory. */
  public int readCount(int max) {
    long count = readUnsigned();
    require(count >= 0 && count <= max, "a count is out of range");
    return (int) count;
  }

  /** A length, and then that many bytes. */
  public byte[] readBytes() {
    int length = readCount(remaining());
    int start = take(length);
    return Arrays.copyOfRange(bytes, start, start + length);
  }

  public String readString() {
    int length = readCount(remaining());
    return new String(bytes, take(length), length, StandardCharsets.UTF_8);
  }

  public void require(boolean holds, String otherwise) {
    if (!holds) {
      throw corrupt(otherwise);
    }
  }

  UnreadableFileException corrupt(String detail) {
    return UnreadableFileException.corrupt(file, detail);
  }
}
