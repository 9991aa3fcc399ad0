package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.sparkmolap.fuzz.Names.Selection;

/** Draws the leaves of a query: tables, earlier snapshots, questions for cubes, and look-ups. */
record Sources(Schema schema, Names names, Dice dice) {
  Relation anyTable() {
    return scan(dice.any(schema.tables()));
  }

  /** The keys and some other columns of a table. */
  Relation scan(Table current) {
    List<Table> earlier =
        schema.bookmarks.stream()
            .filter(bookmark -> bookmark.table().name().equals(current.name()))
            .map(bookmark -> bookmark.table().named(bookmark.view()))
            .toList();
    Table table = !earlier.isEmpty() && dice.percent(8) ? dice.any(earlier) : current;
    List<Column> payload = table.payload();
    List<Column> left =
        dice.some(payload.subList(1, payload.size()), payload.size() - dice.between(2, 3));
    List<Column> read = table.columns().stream().filter(column -> !left.contains(column)).toList();
    String prefix = names.next("a") + "_";
    UnaryOperator<Column> alias = column -> new Column(prefix + column.name(), column.type());
    Sql items = Sql.list(read.stream().map(c -> c.name() + " AS " + prefix + c.name()).toList());
    Sql filter = dice.percent(25) ? where(Expressions.of(table.columns(), dice)) : Sql.of("");
    return new Relation(
        Sql.of("(SELECT %s FROM %s%s)", items, table.name(), filter),
        read.stream().map(alias).toList(),
        table.keys().stream().map(key -> key.map(alias)).toList(),
        table.size());
  }

  /** An aggregate right above a table, which may run a batch at a time or from metadata. */
  Relation summary() {
    Table table = dice.any(schema.tables());
    Expressions expressions = Expressions.of(table.columns(), dice);
    List<Column> ordered = table.columns().stream().filter(c -> c.type().isOrdered()).toList();
    List<Term> groups = Column.terms(dice.some(ordered, dice.below(3)));
    Aggregates aggregates = new Aggregates(expressions);
    Expressions exact =
        Expressions.of(
            ordered.stream().filter(c -> c.type().isNumber() && !c.type().isFloating()).toList(),
            dice);
    Aggregates chosen = dice.percent(50) ? new Aggregates(exact) : aggregates;
    List<Term> calls = dice.repeat(1, 3, () -> chosen.measure().settled());
    return aggregate(table, dice.percent(40) ? where(expressions) : Sql.of(""), groups, calls);
  }

  /** An aggregate that the cube can answer, or now and then one that it just cannot. */
  Relation question(Schema.Cube cube) {
    Table table = schema.table(cube.table());
    Expressions dimensions = new Expressions(cube.dimensions(), dice);
    Expressions all = Expressions.of(table.columns(), dice);
    List<Term> groups =
        dice.some(cube.dimensions(), dice.below(4)).stream()
            .map(dimension -> dice.percent(15) ? dimensions.function(dimension) : dimension)
            .toList();
    List<Term> calls = new ArrayList<>();
    for (Term measure : dice.some(cube.measures(), dice.between(1, 3))) {
      Sql filter =
          dice.percent(12) ? Sql.of(" FILTER (WHERE %s)", dimensions.condition()) : Sql.of("");
      calls.add(Term.of(measure.type(), "%s%s", measure, filter.or("")).settled());
    }
    Term dimension = dimensions.any();
    switch (dice.below(12)) {
      case 0, 1, 2 -> calls.add(Term.of(Type.BIGINT, "count(*)"));
      case 3 ->
          calls.add(Term.of(Type.BIGINT, dice.any("count(DISTINCT %s)", "count(%s)"), dimension));
      case 4 -> calls.add(Term.of(dimension.type(), "max(%s)", dimension).settled());
      case 5 -> calls.add(new Aggregates(dice.percent(70) ? dimensions : all).any());
      default -> {}
    }
    Sql filter = dice.percent(50) ? where(dice.percent(95) ? dimensions : all) : Sql.of("");
    return aggregate(table, filter, groups, calls);
  }

  /** A look-up, which for stock Spark is a chain of joins. */
  Relation lookUp(Schema.Index index) {
    Schema.Link last = index.path().get(index.path().size() - 1);
    boolean array = last.column().type() == Type.ARRAY;
    Type type = array ? Type.INT : last.column().type();
    List<String> values = dice.repeat(2, 4, () -> type.literal(dice.any(type.samples())));
    String list = String.join(", ", values);
    String first = values.get(0);
    List<String> sought =
        dice.any(
            List.of(
                List.of("array(" + list + ")", "# IN (" + list + ")"),
                List.of("lower => " + first, "# >= " + first),
                List.of("upper => " + first, "# <= " + first),
                List.of(
                    first + ", " + values.get(1), "# >= " + first + " AND # <= " + values.get(1))));
    String condition =
        array
            ? "exists(%s, v -> %s)".formatted(last.column().name(), sought.get(1).replace("#", "v"))
            : sought.get(1).replace("#", last.column().name());
    for (int i = index.path().size() - 1; i > 0; i--) {
      Table table = schema.table(index.path().get(i).table());
      condition =
          "%s IN (SELECT %s FROM %s WHERE %s)"
              .formatted(
                  index.path().get(i - 1).column().name(),
                  Column.names(table.primaryKey().orElseThrow().columns()),
                  table.name(),
                  condition);
    }
    Table table = schema.table(index.path().get(0).table());
    List<Column> key = table.primaryKey().orElseThrow().columns();
    Sql found =
        new Sql.Translated(
            "molap_path_lookup('molap.db.%s', %s)".formatted(index.name(), sought.get(0)),
            "(SELECT DISTINCT %s FROM %s WHERE %s)"
                .formatted(Column.names(key), table.name(), condition));
    Selection selection = names.select(key.stream().map(c -> c.term().settled()).toList());
    return new Relation(
        Sql.of("(SELECT %s FROM %s)", Sql.list(selection.items()), found),
        selection.columns(),
        List.of(new Key(table.name(), selection.columns(), true)),
        table.size());
  }

  private Relation aggregate(Table table, Sql filter, List<Term> groups, List<Term> calls) {
    Grouping grouping = Grouping.draw(groups, dice);
    Selection selection = names.select(Lists.both(grouping.results(), calls));
    List<String> texts = grouping.groups().stream().map(Term::text).toList();
    List<Key> keys =
        table.keys().stream()
            .filter(key -> key.columns().stream().allMatch(c -> texts.contains(c.name())))
            .map(key -> key.map(c -> selection.columns().get(texts.indexOf(c.name()))))
            .toList();
    return new Relation(
        Sql.of(
            "(SELECT %s FROM %s%s%s)",
            Sql.list(selection.items()), table.name(), filter, grouping.clause()),
        selection.columns(),
        keys,
        table.size());
  }

  private static Sql where(Expressions expressions) {
    return Sql.of(" WHERE %s", expressions.condition()).or("");
  }
}
