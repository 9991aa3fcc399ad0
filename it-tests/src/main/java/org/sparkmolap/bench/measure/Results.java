package org.sparkmolap.bench.measure;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import org.sparkmolap.cli.TextTable;

/** A benchmark prints its figures only if the answers behind them are right. */
public final class Results {
  private Results() {}

  public static void require(boolean holds, String problem) {
    if (!holds) {
      throw new IllegalStateException("Cannot trust the benchmark: " + problem + ".");
    }
  }

  public static void requireEqual(String what, Object actual, Object expected) {
    if (!actual.equals(expected)) {
      require(false, "%s gives %.200s, not %.200s".formatted(what, actual, expected));
    }
  }

  public static void print(TextTable table) {
    table.print(new PrintWriter(System.out, true, Charset.defaultCharset()));
  }
}
