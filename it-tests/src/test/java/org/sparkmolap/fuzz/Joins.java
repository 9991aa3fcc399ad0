package org.sparkmolap.fuzz;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sparkmolap.fuzz.Names.Selection;

/** Draws ways to bring two relations together, mostly along a key that both hold. */
record Joins(Relation left, Relation right, Names names, Dice dice) {
  /** Columns of both sides that are to be equal, in pairs. */
  private record Pairs(List<Column> left, List<Column> right, boolean unique) {}

  Relation any() {
    Pairs pairs = pairs();
    if (pairs.left().isEmpty()) {
      return left.where(exists(condition(pairs)));
    }
    // Further rows would only cost time.
    boolean mayGrow = pairs.unique() || left.rows() * right.rows() < 20_000;
    return switch (dice.between(mayGrow ? 0 : 12, 21)) {
      case 0, 1, 2, 3, 4, 5 -> join("INNER", pairs);
      case 6, 7, 8 -> join("LEFT", pairs);
      case 9 -> join("RIGHT", pairs);
      case 10 -> join("FULL", pairs);
      case 11 -> lateralRows(pairs);
      case 12 -> lateralAggregate(pairs);
      case 13, 14 -> semiJoin(dice.any("SEMI", "ANTI"), pairs);
      case 15, 16, 17 -> left.where(subquery(pairs));
      case 18 -> new Operators(names, dice).adding(left, scalar(condition(pairs)));
      case 19 -> left.where(comparisonWithAll());
      default -> setOperation(pairs);
    };
  }

  /** Each round joins the last one's rows, which start as the left side's, to the right side. */
  Relation recursion() {
    String name = names.next("r");
    Column depth = new Column(names.next("x"), Type.INT);
    Pairs pairs = pairs();
    String columns = Column.names(left.columns());
    Sql query =
        Sql.of(
            "WITH RECURSIVE %s AS (SELECT %s, 0 AS %s FROM %s UNION ALL"
                + " SELECT %s, %s + 1 FROM %s %s JOIN %s ON %s WHERE %s < %s) SELECT * FROM %s",
            name,
            columns,
            depth.name(),
            left.sql(),
            columns,
            depth.name(),
            name,
            pairs.unique() ? dice.any("INNER", "LEFT") : "SEMI",
            nested(right),
            condition(pairs),
            depth.name(),
            dice.below(3),
            name);
    return left.under(query, Lists.both(left.columns(), List.of(depth)));
  }

  private Relation join(String type, Pairs pairs) {
    Sql sql =
        Sql.of("%s %s JOIN %s ON %s", left.sql(), Sql.of(type), nested(right), condition(pairs));
    return both(sql.or(left.sql(), right.sql()), right.columns(), pairs);
  }

  private Relation semiJoin(String type, Pairs pairs) {
    Sql sql = Sql.of("%s %s JOIN %s ON %s", left.sql(), type, nested(right), condition(pairs));
    return new Relation(sql.or(left.sql()), left.columns(), left.keys(), left.rows());
  }

  /**
   * It has no LIMIT. If the correlation needs a cast, Spark 4.1 drops the ORDER BY and limits all
   * rows together, so its own answer depends on their order.
   */
  private Relation lateralRows(Pairs pairs) {
    Relation rows = right.where(equality(pairs));
    rows = dice.percent(40) ? new Operators(names, dice).distinct(rows) : rows;
    Sql sql = Sql.of("%s %s JOIN LATERAL %s", left.sql(), dice.any("INNER", "LEFT"), rows.sql());
    return both(sql.or(left.sql()), rows.columns(), pairs);
  }

  private Relation lateralAggregate(Pairs pairs) {
    Selection calls = names.select(dice.repeat(1, 2, new Aggregates(of(right))::any));
    Sql sql =
        Sql.of(
            "%s JOIN LATERAL (SELECT %s FROM %s WHERE %s)",
            left.sql(), Sql.list(calls.items()), right.sql(), equality(pairs));
    return new Relation(
        sql.or(left.sql()), Lists.both(left.columns(), calls.columns()), left.keys(), left.rows());
  }

  private Relation both(Sql sql, List<Column> added, Pairs pairs) {
    List<Key> keys =
        Lists.both(
                left.keys(),
                right.keys().stream().filter(k -> added.containsAll(k.columns())).toList())
            .stream()
            .map(key -> new Key(key.target(), key.columns(), false))
            .toList();
    long rows = Math.max(left.rows(), right.rows());
    return new Relation(
        sql,
        Lists.both(left.columns(), added),
        keys,
        pairs.unique() ? rows : Math.max(rows, left.rows() * right.rows() / 8));
  }

  private Sql subquery(Pairs pairs) {
    Sql test =
        switch (dice.below(5)) {
          case 0, 1 -> exists(condition(pairs));
          case 2, 3 ->
              Sql.of(
                  "(%s) %s (SELECT %s FROM %s)",
                  Column.names(pairs.left()),
                  dice.any("IN", "IN", "NOT IN"),
                  Column.names(pairs.right()),
                  right.sql());
          default -> of(left).test(scalar(equality(pairs)));
        };
    return dice.percent(30) ? Expressions.combine(test, "OR", of(left).condition()) : test;
  }

  private Sql exists(Sql condition) {
    return Sql.of(
        "%s (SELECT 1 FROM %s WHERE %s)", dice.any("EXISTS", "NOT EXISTS"), right.sql(), condition);
  }

  private Term scalar(Sql condition) {
    Term call = new Aggregates(of(right)).any();
    return Term.of(call.type(), "(SELECT %s FROM %s WHERE %s)", call, right.sql(), condition);
  }

  /** A subquery that is not correlated. In one form it is the guard of a division. */
  private Sql comparisonWithAll() {
    Term x = of(left).whole();
    Term y = of(right).whole();
    return dice.percent(50)
        ? Sql.of("%s <= (SELECT max(%s) FROM %s)", x, y, right.sql())
        : Sql.of("%s > (SELECT min(abs(%s)) FROM %s) AND 10 / %s > 1", x, y, right.sql(), x);
  }

  private Relation setOperation(Pairs pairs) {
    Selection number = names.select(List.of(of(left).whole()));
    // The number is an expression, since INTERSECT ALL fails in Spark 4.1 on a repeated column.
    boolean keysOnly = dice.percent(50);
    Sql query =
        Sql.of(
            "SELECT %s%s FROM %s %s SELECT %s%s FROM %s",
            Column.names(pairs.left()),
            keysOnly ? "" : Sql.of(", %s", number.items().get(0)),
            left.sql(),
            dice.any(
                "UNION ALL",
                "UNION ALL",
                "UNION",
                "INTERSECT",
                "INTERSECT ALL",
                "EXCEPT",
                "EXCEPT ALL"),
            Column.names(pairs.right()),
            keysOnly ? "" : Sql.of(", %s + 0", of(right).whole()),
            right.sql());
    return left.under(query, Lists.both(pairs.left(), keysOnly ? List.of() : number.columns()))
        .settled();
  }

  /** A key that both sides hold, or now and then a part of it, or any two columns of a kind. */
  private Pairs pairs() {
    List<Pairs> shared =
        left.keys().stream()
            .flatMap(
                l ->
                    right.keys().stream()
                        .filter(r -> r.target().equals(l.target()))
                        .map(r -> new Pairs(l.columns(), r.columns(), l.primary() || r.primary())))
            .toList();
    if (!shared.isEmpty() && dice.percent(92)) {
      Pairs key = dice.any(shared);
      return dice.percent(95)
          ? key
          : new Pairs(key.left().subList(0, 1), key.right().subList(0, 1), false);
    }
    for (Column column : dice.some(left.ordered(), left.columns().size())) {
      Optional<Column> partner =
          dice.some(right.ordered(), right.columns().size()).stream()
              .filter(other -> other.type() == column.type() || areWhole(column, other))
              .findFirst();
      if (partner.isPresent()) {
        return new Pairs(List.of(column), List.of(partner.get()), false);
      }
    }
    return new Pairs(List.of(), List.of(), false);
  }

  private Sql equality(Pairs pairs) {
    String equals = dice.percent(12) ? " <=> " : " = ";
    List<Sql> tests =
        IntStream.range(0, pairs.left().size())
            .mapToObj(
                i -> Sql.of(pairs.left().get(i).name() + equals + pairs.right().get(i).name()))
            .toList();
    return tests.isEmpty() ? of(left).comparisonWith(of(right)) : new Sql.Items(" AND ", tests);
  }

  private Sql condition(Pairs pairs) {
    Sql equality = equality(pairs);
    return switch (dice.below(24)) {
      case 0, 1, 2 -> Expressions.combine(equality, "AND", of(left).comparisonWith(of(right)));
      case 3 -> Expressions.combine(equality, "AND", of(left).condition());
      case 4 -> Expressions.combine(equality, "AND", of(right).condition());
      case 5 -> Expressions.combine(equality, "AND", of(left).guarded(of(right).whole()));
      case 6 -> Expressions.combine(equality, "AND", of(right).guarded(of(left).whole()));
      default -> equality;
    };
  }

  /** A join on the right of another needs brackets. */
  private static Sql nested(Relation relation) {
    return relation.sql().text(Sql.Side.MOLAP).contains(" JOIN ")
        ? Sql.of("(SELECT * FROM %s)", relation.sql())
        : relation.sql();
  }

  private Expressions of(Relation relation) {
    return Expressions.of(relation.columns(), dice);
  }

  private static boolean areWhole(Column first, Column second) {
    return first.type().family() == Type.Family.WHOLE
        && second.type().family() == Type.Family.WHOLE;
  }
}
