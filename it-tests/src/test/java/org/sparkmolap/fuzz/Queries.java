package org.sparkmolap.fuzz;

import java.util.List;
import java.util.Optional;
import org.sparkmolap.fuzz.Names.Selection;
import org.sparkmolap.fuzz.Statement.Query;

/** Draws one query. Its answer depends on the tables' rows alone, and not on their order. */
final class Queries {
  private final Schema schema;
  private final Dice dice;
  private final Names names = new Names();
  private final Sources sources;
  private final Operators operators;

  private Queries(Schema schema, Dice dice) {
    this.schema = schema;
    this.dice = dice;
    this.sources = new Sources(schema, names, dice);
    this.operators = new Operators(names, dice);
  }

  static Query draw(Schema schema, Dice dice) {
    Queries queries = new Queries(schema, dice);
    return queries.select(queries.relation());
  }

  private Relation relation() {
    int kind = dice.below(100);
    int fewJoins = dice.percent(15) ? 1 : 0;
    if (kind < 24 && !schema.wholeCubes().isEmpty()) {
      return grow(sources.question(dice.any(schema.wholeCubes())), fewJoins);
    }
    if (kind >= 24 && kind < 28 && !schema.indexes.isEmpty()) {
      return grow(sources.lookUp(dice.any(schema.indexes)), dice.below(2));
    }
    if (kind >= 28 && kind < 38) {
      return grow(sources.summary(), fewJoins);
    }
    if (kind >= 38 && kind < 44) {
      Relation table = sources.anyTable();
      return table.where(Expressions.of(table.columns(), dice).condition());
    }
    Relation joined = grow(sources.anyTable(), dice.any(List.of(1, 1, 1, 1, 2, 2, 2, 3, 4)));
    return switch (dice.below(25)) {
      case 0 -> new Joins(joined, partnerOf(joined), names, dice).recursion();
      case 1, 2 -> commonTable(joined);
      case 3, 4, 5, 6 -> joined.ordered().isEmpty() ? joined : operators.group(joined);
      default -> joined;
    };
  }

  private Relation grow(Relation start, int joins) {
    Relation relation = start;
    for (int left = joins; left > 0; ) {
      int nested = dice.percent(30) ? dice.below(left) : 0;
      Relation other = grow(partnerOf(relation), nested);
      other = dice.percent(15) ? operators.any(other) : other;
      Joins ways =
          dice.percent(25)
              ? new Joins(other, relation, names, dice)
              : new Joins(relation, other, names, dice);
      relation = dice.percent(25) ? operators.any(ways.any()) : ways.any();
      left -= 1 + nested;
    }
    return relation;
  }

  /** A parent, a child or a sibling along one of the relation's keys. */
  private Relation partnerOf(Relation relation) {
    if (dice.percent(4)) {
      // So few rows that each bucket of a layout may hash them.
      Column id = new Column(names.next("x"), Type.BIGINT);
      Sql range = Sql.of("(SELECT id AS %s FROM range(%s))", id.name(), dice.between(1, 4));
      return new Relation(range, List.of(id), List.of(), 4);
    }
    if (relation.keys().isEmpty()) {
      return sources.anyTable();
    }
    Key key = dice.any(relation.keys());
    List<Table> holders =
        schema.tables().stream()
            .filter(table -> table.keys().stream().anyMatch(k -> k.target().equals(key.target())))
            .toList();
    return sources.scan(
        !key.primary() && dice.percent(60) ? schema.table(key.target()) : dice.any(holders));
  }

  /** Names a relation with WITH, and reads it twice. */
  private Relation commonTable(Relation body) {
    String name = names.next("w");
    Relation first = new Relation(Sql.of(name), body.columns(), body.keys(), body.rows());
    Selection aliases = names.select(Column.terms(body.columns()));
    Relation second =
        new Relation(
            Sql.of("(SELECT %s FROM %s)", Sql.list(aliases.items()), name),
            aliases.columns(),
            body.keys().stream()
                .map(key -> key.map(c -> aliases.columns().get(body.columns().indexOf(c))))
                .toList(),
            body.rows());
    Relation joined = new Joins(first, operators.any(second), names, dice).any();
    Sql query =
        Sql.of("(WITH %s AS (SELECT * FROM %s) SELECT * FROM %s)", name, body.sql(), joined.sql());
    return new Relation(query.or(body.sql()), joined.columns(), joined.keys(), joined.rows());
  }

  private Query select(Relation from) {
    Expressions expressions = Expressions.of(from.columns(), dice);
    List<Term> terms =
        Lists.both(
            Column.terms(dice.some(from.columns(), dice.between(2, 8))),
            dice.repeat(0, 1, expressions::value));
    if (dice.percent(4)) {
      // One only, so that both sides must name the same condition.
      Sql items =
          Sql.list(names.select(Lists.both(terms, List.of(expressions.unguarded()))).items());
      Sql safePart = Sql.of("SELECT * FROM %s", from.sql());
      return new Query(
          Sql.of("SELECT %s FROM %s", items, from.sql()), false, Optional.of(safePart));
    }
    boolean ordered = dice.percent(12) && terms.stream().allMatch(term -> term.type().isOrdered());
    Sql items =
        Sql.list(
            names.select(ordered ? terms.stream().map(Term::settled).toList() : terms).items());
    String order =
        ordered ? " ORDER BY ALL" + dice.any("", " DESC", " LIMIT 7", " LIMIT 5 OFFSET 2") : "";
    return new Query(
        Sql.of("SELECT %s FROM %s%s", items.or("count(*)"), from.sql(), order),
        ordered,
        Optional.empty());
  }
}
