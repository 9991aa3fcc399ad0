package org.sparkmolap.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sparkmolap.format.BytesVector;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.ContainerCursor;

/**
 * A string in the binary collation is, or is not, some pieces with anything between them. Bytes are
 * held as Latin-1 strings, because the JVM searches those with vector instructions.
 *
 * @param pieces at least two; the first starts the string and the last ends it
 */
record TextPattern(int slot, List<String> pieces, boolean wantsMatch) implements Condition {

  static String piece(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  /** The pieces of a LIKE pattern, if it has a % and matching its bytes is the same as LIKE. */
  static Optional<List<String>> piecesOfLike(String pattern, char escape) {
    List<String> pieces = new ArrayList<>();
    StringBuilder piece = new StringBuilder();
    for (int i = 0; i < pattern.length(); i++) {
      char next = pattern.charAt(i);
      // LIKE reads invalid bytes as U+FFFD, and quotes each half of a surrogate pair by itself.
      if (next == '_' || next == escape || next == '\uFFFD' || Character.isSurrogate(next)) {
        return Optional.empty();
      }
      if (next == '%') {
        pieces.add(piece(piece.toString().getBytes(UTF_8)));
        piece.setLength(0);
      } else {
        piece.append(next);
      }
    }
    pieces.add(piece(piece.toString().getBytes(UTF_8)));
    return pieces.size() < 2 ? Optional.empty() : Optional.of(pieces);
  }

  @Override
  public Condition given(Summaries summaries) throws IOException {
    ColumnSummary summary = summaries.of(slot);
    return summary != null && summary.values() == 0 ? Constant.NEVER : this;
  }

  @Override
  public int filter(ContainerCursor container, int[] rows, int count) throws IOException {
    BytesVector vector = (BytesVector) container.read(slot, rows, count);
    int start = vector.offsets()[0];
    String text =
        new String(vector.data(), start, vector.offsets()[vector.entries()] - start, ISO_8859_1);
    int[] found = new int[pieces.size()];
    Arrays.fill(found, -1);
    return EntryTest.filter(
        vector,
        rows,
        count,
        (from, to) -> matches(text, from - start, to - start, found) == wantsMatch);
  }

  @Override
  public int cost() {
    return 20;
  }

  /**
   * A search runs on through the later entries, so one search serves all the entries before its
   * hit; {@code found} remembers each piece's.
   */
  private boolean matches(String text, int from, int to, int[] found) {
    String first = pieces.get(0);
    String last = pieces.get(found.length - 1);
    int at = from + first.length();
    int end = to - last.length();
    if (at > end || !text.startsWith(first, from) || !text.startsWith(last, end)) {
      return false;
    }
    for (int i = 1; i < found.length - 1; i++) {
      String piece = pieces.get(i);
      if (found[i] < at) {
        int hit = text.indexOf(piece, at);
        found[i] = hit < 0 ? text.length() : hit;
      }
      at = found[i] + piece.length();
      if (at > end) {
        return false;
      }
    }
    return true;
  }
}
