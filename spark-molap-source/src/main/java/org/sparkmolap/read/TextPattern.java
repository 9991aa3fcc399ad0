package org.sparkmolap.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.BinaryExpression;
import org.apache.spark.sql.catalyst.expressions.Contains;
import org.apache.spark.sql.catalyst.expressions.EndsWith;
import org.apache.spark.sql.catalyst.expressions.Like;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.StartsWith;
import org.apache.spark.unsafe.types.UTF8String;
import org.sparkmolap.format.BytesVector;
import org.sparkmolap.format.ColumnSummary;

/**
 * A string in the binary collation is, or is not, some pieces with anything between them.
 *
 * @param pieces at least two, each with a Latin-1 character for a byte; the first starts the string
 *     and the last ends it
 */
record TextPattern(int slot, List<String> pieces, boolean wantsMatch) implements Condition {

  /** The pieces, if this is a match of a string against a constant that they can stand for. */
  static Optional<List<String>> piecesOf(BinaryExpression match) {
    if (!(match.right() instanceof Literal constant
        && constant.dataType().equals(match.left().dataType())
        && constant.value() instanceof UTF8String text)) {
      return Optional.empty();
    }
    String piece = piece(text.getBytes());
    if (match instanceof StartsWith) {
      return Optional.of(List.of(piece, ""));
    } else if (match instanceof EndsWith) {
      return Optional.of(List.of("", piece));
    } else if (match instanceof Contains) {
      return Optional.of(List.of("", piece, ""));
    }
    return match instanceof Like like
        ? piecesOfLike(text.toString(), like.escapeChar())
        : Optional.empty();
  }

  private static String piece(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  /** The pieces of a LIKE pattern, if it has a % and matching its bytes is the same as LIKE. */
  private static Optional<List<String>> piecesOfLike(String pattern, char escape) {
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
  public void filter(Survivors rows) throws IOException {
    BytesVector vector = (BytesVector) rows.read(slot);
    EntryTest.filter(vector, rows, new PieceSearch(vector, pieces, wantsMatch));
  }

  @Override
  public int cost() {
    return 20;
  }
}
