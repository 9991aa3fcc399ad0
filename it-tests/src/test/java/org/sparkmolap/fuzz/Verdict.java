package org.sparkmolap.fuzz;

import java.util.Optional;

/**
 * How a step went.
 *
 * @param stock absent for a statement that is no query
 */
record Verdict(Kind kind, Answer molap, Optional<Answer> stock) {
  enum Kind {
    SAME_ROWS,
    /** Both sides threw the same condition, because of a value. */
    SAME_ERROR,
    /**
     * Stock Spark cannot run the query, or threw where another plan need not. It proves nothing.
     */
    UNDECIDED,
    /** A statement that is no query took effect on both sides. */
    DONE,
    /** A statement was refused as the manual says, or failed on both sides. */
    REFUSED,
    /** Only molap could run a statement, so the rows that it must now hold are unknown. */
    ABANDONED,
    FAULT;

    boolean isAsWanted() {
      return this == SAME_ROWS || this == SAME_ERROR || this == DONE;
    }
  }

  /** What must stay the same while a fault is shrunk, lest it turn into another. */
  String symptom() {
    return kind + ": molap " + symptom(molap) + ", stock " + stock.map(this::symptom).orElse("-");
  }

  String explanation() {
    return "-- molap: "
        + molap.beside(stock.orElse(molap))
        + stock.map(answer -> "\n-- stock: " + answer.beside(molap)).orElse("");
  }

  private String symptom(Answer answer) {
    if (answer instanceof Answer.Thrown thrown) {
      // Many refusals of statements share one class, so their words tell them apart.
      return stock.isPresent()
          ? thrown.condition()
          : thrown.condition() + " " + thrown.message().replaceAll("\\S*[\\d/]\\S*", "_");
    }
    return "answers";
  }
}
