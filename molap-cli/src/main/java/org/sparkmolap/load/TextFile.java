package org.sparkmolap.load;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.jspecify.annotations.Nullable;

/**
 * A file of text, perhaps compressed.
 *
 * @param hasSiblings whether its table has other files
 */
record TextFile(FileSystem fileSystem, Path path, boolean hasSiblings) {
  private static final Pattern SPARKS_NAME =
      Pattern.compile(
          "part-\\d{5,}-.*\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}.*[-.]c\\d{3}.*");

  private static final char BYTE_ORDER_MARK = 0xFEFF;

  /** A place in a file, and what stands there. */
  record Spot(TextFile file, long line, String value) {
    private static final int SHOWN = 60;

    LoadException fault(String problem) {
      return file.fault("line " + line + " " + problem);
    }

    /** For a note, which does not start with the file's name as an error does. */
    String place() {
      return "line " + line + (file.hasSiblings ? " of " + file.path.getName() : "");
    }

    String quoted() {
      return "'" + (value.length() > SHOWN ? value.substring(0, SHOWN) + "..." : value) + "'";
    }
  }

  boolean isNamedBySpark() {
    return SPARKS_NAME.matcher(path.getName()).matches();
  }

  boolean isEmpty() throws IOException {
    try (InputStream in = bytes()) {
      return in.read() < 0;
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
