package org.sparkmolap.fuzz;

import java.util.Optional;

/** Draws calls of aggregate functions whose results do not depend on the order of the rows. */
record Aggregates(Expressions expressions) {
  /** Any call, with its ties settled. */
  Term any() {
    Dice dice = expressions.dice();
    Term x = expressions.ordered();
    Term call =
        switch (dice.below(14)) {
          case 0, 1 -> Term.of(Type.BIGINT, "count(*)");
          case 2 -> Term.of(Type.BIGINT, "count(DISTINCT %s)", x);
          case 3 -> sum(x, "DISTINCT ").orElseGet(() -> measure(x));
          case 4 -> Term.of(Type.BOOLEAN, "bool_or(%s)", expressions.condition());
          case 5 ->
              Term.of(Type.ARRAY, "sort_array(collect_set(int(%s % 9)))", expressions.whole());
          case 6, 7 -> {
            Term plain = measure(x);
            yield Term.of(plain.type(), "%s FILTER (WHERE %s)", plain, expressions.condition())
                .or(plain);
          }
          default ->
              // A sum of numbers with one sign overflows in every order or in none.
              x.type().family() == Type.Family.HUGE && dice.percent(60)
                  ? Term.of(x.type(), "try_sum(%s) FILTER (WHERE %s > 0)", x, x)
                  : measure(x);
        };
    return call.settled();
  }

  /** A call that a cube can store, and a window can compute. Its ties are not settled. */
  Term measure() {
    return measure(expressions.ordered());
  }

  private Term measure(Term x) {
    Dice dice = expressions.dice();
    Optional<Term> sum = sum(x, "");
    if (sum.isPresent() && dice.percent(70)) {
      return sum.get();
    }
    return switch (dice.below(8)) {
      case 0, 1 -> Term.of(Type.BIGINT, "count(%s)", x);
      case 2 ->
          Term.of(Type.BIGINT, x.type().isAtomic() ? "approx_count_distinct(%s)" : "count(%s)", x);
      default -> Term.of(x.type(), dice.any("min(%s)", "max(%s)"), x);
    };
  }

  private Optional<Term> sum(Term x, String distinct) {
    boolean average = expressions.dice().percent(30);
    String call = (average ? "avg(" : "sum(") + distinct + "%s)";
    return switch (x.type().family()) {
      case WHOLE -> Optional.of(Term.of(average ? Type.DOUBLE : Type.BIGINT, call, x));
      case QUARTERS -> Optional.of(Term.of(average ? Type.DOUBLE : Type.QUARTERS, call, x));
      case DECIMAL -> Optional.of(Term.of(Type.DECIMAL_25_2, call, x));
      case LARGE -> Optional.of(Term.of(average ? Type.DOUBLE : Type.DECIMAL_38_0, call, x));
      case MONTHS, SECONDS -> Optional.of(Term.of(x.type(), call, x));
      default -> Optional.empty();
    };
  }
}
