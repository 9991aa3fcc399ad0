package org.sparkmolap.cli;

import com.google.common.base.CharMatcher;
import java.io.PrintWriter;

/**
 * Shows as escapes the characters with which text could move a terminal's cursor, colour it, or
 * turn the order of what follows. The escapes are JSON's, so JSON keeps its meaning.
 */
final class Printable {
  /** Controls, line and paragraph separators, and marks of direction. Emoji need the joiners. */
  private static final CharMatcher ACTIVE =
      CharMatcher.javaIsoControl()
          .or(CharMatcher.is((char) 0x061C))
          .or(CharMatcher.inRange((char) 0x200E, (char) 0x200F))
          .or(CharMatcher.inRange((char) 0x2028, (char) 0x202E))
          .or(CharMatcher.inRange((char) 0x2066, (char) 0x2069))
          .precomputed();

  private static final CharMatcher ACTIVE_IN_LINES =
      ACTIVE.and(CharMatcher.noneOf("\n\t")).precomputed();

  private Printable() {}

  /** For a value or a name, which must not start a line of its own. */
  static String line(String text) {
    return escape(text, ACTIVE);
  }

  /** Keeps line feeds and tabs. */
  static String lines(String text) {
    return escape(text, ACTIVE_IN_LINES);
  }

  /** Passes all that is printed through {@link #lines}. */
  static PrintWriter writer(PrintWriter target) {
    return new PrintWriter(target, true) {
      @Override
      public void write(String text, int offset, int length) {
        target.write(lines(text.substring(offset, offset + length)));
      }

      @Override
      public void write(char[] text, int offset, int length) {
        write(new String(text, offset, length));
      }

      @Override
      public void write(int character) {
        write(String.valueOf((char) character));
      }
    };
  }

  private static String escape(String text, CharMatcher active) {
    if (active.matchesNoneOf(text)) {
      return text;
    }
    StringBuilder shown = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (active.matches(next)) {
        shown.append(
            switch (next) {
              case '\n' -> "\\n";
              case '\r' -> "\\r";
              case '\t' -> "\\t";
              default -> "\\u%04x".formatted((int) next);
            });
      } else {
        shown.append(next);
      }
    }
    return shown.toString();
  }
}
