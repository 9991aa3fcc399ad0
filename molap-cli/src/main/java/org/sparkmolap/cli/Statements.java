package org.sparkmolap.cli;

import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.util.List;
import org.apache.spark.sql.catalyst.util.StringUtils;

/** Gathers lines into statements. A semicolon in a string, a comment or a block ends none. */
final class Statements {
  /** Stands for what is yet to come, so that the last piece is always the unfinished one. */
  private static final String MORE = "more";

  private String pending = "";

  /** Returns the statements that this line completes. */
  List<String> add(String line) {
    pending += line + "\n";
    if (!line.contains(";")) {
      return List.of();
    }
    List<String> pieces = split(pending + MORE);
    String last = pieces.isEmpty() ? "" : pieces.get(pieces.size() - 1);
    if (!last.endsWith(MORE)) {
      return List.of();
    }
    pending = last.substring(0, last.length() - MORE.length());
    return pieces.subList(0, pieces.size() - 1).stream().map(String::strip).toList();
  }

  /** At the end of the input, the statement that has no semicolon, if there is one. */
  List<String> finish() {
    return split(pending);
  }

  boolean isBetweenStatements() {
    return finish().isEmpty();
  }

  private static List<String> split(String text) {
    return asJava(StringUtils.splitSemiColonWithIndex(text, true)).stream()
        .filter(piece -> !piece.isBlank())
        .toList();
  }
}
