package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.List;
import org.sparkmolap.fuzz.Names.Selection;

/** Draws operators with one input. Those that group or partition mostly do so by a key. */
record Operators(Names names, Dice dice) {
  Relation any(Relation input) {
    Expressions expressions = Expressions.of(input.columns(), dice);
    if (input.ordered().isEmpty()) {
      return adding(input, expressions.ordered());
    }
    return switch (dice.below(16)) {
      case 0, 1, 2, 3 -> group(input);
      case 4 -> distinct(input);
      case 5, 6, 7 -> window(input);
      case 8 -> limit(input);
      case 9 -> explode(input, expressions);
      case 10 -> hint(input);
      case 11, 12 -> adding(input, expressions.function(expressions.value()));
      default -> input.where(expressions.condition());
    };
  }

  Relation group(Relation input) {
    List<Column> by = dice.percent(15) ? List.of() : partitionColumns(input);
    Grouping grouping = Grouping.draw(Column.terms(by), dice);
    List<Sql> items = new ArrayList<>();
    for (int i = 0; i < by.size(); i++) {
      items.add(Sql.of("%s AS %s", grouping.results().get(i), by.get(i).name()));
    }
    Aggregates aggregates = new Aggregates(Expressions.of(input.columns(), dice));
    List<Term> marks = grouping.results().subList(by.size(), grouping.results().size());
    Selection calls = names.select(Lists.both(marks, dice.repeat(1, 3, aggregates::any)));
    items.addAll(calls.items());
    return input.under(
        Sql.of("SELECT %s FROM %s%s", Sql.list(items), input.sql(), grouping.clause()),
        Lists.both(by, calls.columns()));
  }

  /** Rows that tie in all columns are alike once settled, so it does not matter which are kept. */
  private Relation limit(Relation input) {
    List<Column> kept = input.ordered();
    Sql query =
        Sql.of(
            "SELECT %s FROM %s ORDER BY ALL%s LIMIT %s",
            Sql.list(Column.terms(kept)), input.sql(), dice.any("", " DESC"), dice.between(1, 25));
    return input.under(query, kept).settled();
  }

  Relation adding(Relation input, Term term) {
    Selection added = names.select(List.of(term));
    return input.under(
        Sql.of("SELECT *, %s FROM %s", added.items().get(0), input.sql()),
        Lists.both(input.columns(), added.columns()));
  }

  Relation distinct(Relation input) {
    List<Column> kept =
        Lists.both(partitionColumns(input), dice.some(input.ordered(), 1)).stream()
            .distinct()
            .toList();
    return input
        .under(
            Sql.of("SELECT DISTINCT %s FROM %s", Sql.list(Column.terms(kept)), input.sql()), kept)
        .settled();
  }

  /** Only functions that give rows which tie the same result. */
  private Relation window(Relation input) {
    Expressions expressions = Expressions.of(input.columns(), dice);
    Sql partition =
        dice.percent(10)
            ? Sql.of("")
            : Sql.of("PARTITION BY %s", Sql.list(Column.terms(partitionColumns(input))));
    Sql order =
        Sql.of(
            " ORDER BY %s%s",
            dice.any(input.ordered()).name(), dice.any("", " DESC", " NULLS LAST"));
    if (dice.percent(50)) {
      Term call = new Aggregates(expressions).measure();
      Sql frame = dice.percent(50) ? order.or("") : Sql.of("");
      return adding(
          input, Term.of(call.type(), "%s OVER (%s%s)", call, partition, frame).settled());
    }
    Relation ranked;
    if (dice.percent(30) && input.columns().stream().allMatch(Operators::hasNoTies)) {
      // Rows that tie in all columns are alike, so they may be numbered either way.
      String all = Column.names(input.columns());
      ranked =
          adding(input, Term.of(Type.INT, "row_number() OVER (%s ORDER BY %s)", partition, all));
    } else {
      String function = dice.any("rank", "dense_rank");
      ranked = adding(input, Term.of(Type.INT, "%s() OVER (%s%s)", function, partition, order));
    }
    Column rank = ranked.columns().get(ranked.columns().size() - 1);
    return dice.percent(50) ? ranked.where(Sql.of("%s <= 2", rank.name())) : ranked;
  }

  private Relation explode(Relation input, Expressions expressions) {
    Term array =
        expressions
            .any(type -> type == Type.ARRAY)
            .orElseGet(() -> Term.of(Type.ARRAY, "array(1, %s)", expressions.whole()));
    return adding(input, Term.of(Type.INT, dice.any("explode(%s)", "explode_outer(%s)"), array));
  }

  private Relation hint(Relation input) {
    String hint =
        dice.any(
            "BROADCAST",
            "SHUFFLE_HASH",
            "MERGE",
            "REPARTITION(3)",
            "COALESCE(1)",
            "REPARTITION(2, " + dice.any(input.ordered()).name() + ")");
    return input.under(Sql.of("SELECT /*+ %s */ * FROM %s", hint, input.sql()));
  }

  private List<Column> partitionColumns(Relation input) {
    if (input.keys().isEmpty() || dice.percent(30)) {
      return dice.some(input.ordered(), dice.between(1, 2));
    }
    List<Column> more = dice.some(input.ordered(), dice.percent(25) ? 1 : 0);
    return Lists.both(dice.any(input.keys()).columns(), more).stream().distinct().toList();
  }

  private static boolean hasNoTies(Column column) {
    return column.type().isOrdered() && column.type().tieBreak().isEmpty();
  }
}
