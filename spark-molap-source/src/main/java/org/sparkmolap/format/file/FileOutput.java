package org.sparkmolap.format.file;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.sparkmolap.format.Envelope;

/** Appends to a data file, and tells where each part landed. */
final class FileOutput {
  private final OutputStream out;
  private long position;

  FileOutput(OutputStream out) {
    this.out = new BufferedOutputStream(out, 1 << 16);
  }

  long position() {
    return position;
  }

  Extent write(byte[] bytes) throws IOException {
    if (position == 0) {
      writeInt(Envelope.MAGIC);
      writeInt(Footer.VERSION);
    }
    Extent extent = new Extent(position, bytes.length, Envelope.checksum(bytes, 0, bytes.length));
    out.write(bytes);
    position += bytes.length;
    return extent;
  }

  void finish(byte[] footer) throws IOException {
    writeInt(write(Envelope.wrap(footer, Footer.VERSION)).length());
    out.flush();
  }

  private void writeInt(int value) throws IOException {
    out.write(
        ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN).putInt(value).array());
    position += Integer.BYTES;
  }
}
