package org.sparkmolap.load;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.jspecify.annotations.Nullable;

/** A file of text, perhaps compressed. */
record TextFile(FileSystem fileSystem, Path path) {
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  /** A place in a file, and what stands there. */
  record Spot(TextFile file, long line, String value) {
    private static final int SHOWN = 60;

    LoadException fault(String problem) {
      return file.fault("line " + line + " " + problem);
    }

    String quoted() {
      return "'" + (value.length() > SHOWN ? value.substring(0, SHOWN) + "..." : value) + "'";
    }
  }

  InputStream bytes() throws IOException {
    @Nullable CompressionCodec codec =
        new CompressionCodecFactory(fileSystem.getConf()).getCodec(path);
    InputStream stored = fileSystem.open(path);
    return codec == null ? stored : codec.createInputStream(stored);
  }

  /** The text after any byte-order mark. Bytes that are not of the encoding read as U+FFFD. */
  BufferedReader text(Charset encoding) throws IOException {
    BufferedReader reader = new BufferedReader(new InputStreamReader(bytes(), encoding));
    do {
      reader.mark(1);
    } while (reader.read() == BYTE_ORDER_MARK);
    reader.reset();
    return reader;
  }

  LoadException fault(String problem) {
    return new LoadException(path, problem);
  }
}
