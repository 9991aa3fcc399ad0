package org.sparkmolap.format.encoding;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A growing array of bytes, with the primitives that {@link ByteSource} reads. */
public final class ByteSink {
  private byte[] bytes = new byte[32];
  private int size;

  public void writeByte(int value) {
    int at = reserve(1);
    bytes[at] = (byte) value;
  }

  /** Seven bits a byte, the lowest first. */
  public void writeUnsigned(long value) {
    long rest = value;
    while ((rest & ~0x7fL) != 0) {
      writeByte((int) rest | 0x80);
      rest >>>= 7;
    }
    writeByte((int) rest);
  }

  void writeSigned(long value) {
    writeUnsigned((value << 1) ^ (value >> 63));
  }

  public void writeBytes(byte[] source, int offset, int length) {
    int at = reserve(length);
    System.arraycopy(source, offset, bytes, at, length);
  }

  /** Their length, and then the bytes. */
  public void writeBytes(byte[] source) {
    writeUnsigned(source.length);
    writeBytes(source, 0, source.length);
  }

  public void writeString(String text) {
    writeBytes(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Adds bytes for the caller to fill, and returns where they start. May replace the array. */
  int reserve(int length) {
    int at = size;
    size = Math.addExact(size, length);
    if (size > bytes.length - ByteSource.PADDING) {
      bytes = Arrays.copyOf(bytes, Math.max(size + ByteSource.PADDING, bytes.length * 2));
    }
    return at;
  }

  /** The bytes so far, followed by at least {@link ByteSource#PADDING} more. */
  byte[] array() {
    return bytes;
  }

  int size() {
    return size;
  }

  void clear() {
    size = 0;
  }

  public byte[] toArray() {
    return Arrays.copyOf(bytes, size);
  }
}
