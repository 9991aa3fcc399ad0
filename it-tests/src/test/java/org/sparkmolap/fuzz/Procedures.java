package org.sparkmolap.fuzz;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import org.sparkmolap.fuzz.Statement.Upkeep;

/** Draws calls that make, refresh and tidy derived data. None may change an answer. */
record Procedures(Schema schema, Dice dice) {
  /** How a layout refuses a primary key that a table holds more than once. */
  private static final List<String> REPEATED_KEY = List.of("Remove the duplicate");

  /** Two dimensions may be the same once Spark has optimized them. */
  private static final List<String> REPEATED_DIMENSION = List.of("is listed twice");

  /** The cube was refused, or a column of it was dropped, though its name may be back. */
  private static final List<String> LOST_CUBE = List.of("no such cube", "is not valid");

  /** Why the refresh that follows a write may fail. */
  static final List<String> REFUSED_REFRESH =
      List.of("Remove the duplicate", "is not valid", "has no column", "but the primary key");

  List<Statement> layOut() {
    // With few placements, more joins depend on copies.
    String placements = dice.any("all", "all", "all", "t0", "auto");
    return List.of(
        call(
            REPEATED_KEY,
            "phi_partition('db', %d, '%s')".formatted(dice.any(List.of(2, 2, 3, 4)), placements)));
  }

  List<Statement> refreshLayout() {
    return dice.percent(15) ? layOut() : List.of(call(REPEATED_KEY, "phi_partition('db')"));
  }

  List<Statement> createCube(Table table) {
    List<Column> used = dice.some(table.columns(), 6);
    Expressions expressions = Expressions.of(used, dice);
    List<Term> dimensions =
        distinct(
            dice
                .repeat(2, 4, () -> dice.percent(70) ? expressions.any() : expressions.value())
                .stream()
                .map(term -> term.type().isAtomic() ? term : expressions.function(term))
                .filter(term -> term.type().isAtomic())
                .toList());
    Aggregates aggregates = new Aggregates(expressions);
    List<Term> measures =
        distinct(
            dice.repeat(3, 7, aggregates::measure).stream()
                .filter(m -> m.type().isAtomic())
                .toList());
    if (dimensions.isEmpty() || measures.isEmpty()) {
      return List.of();
    }
    String name = schema.newName("cube");
    schema.cubes.add(new Schema.Cube(name, table.name(), dimensions, measures, used));
    return List.of(
        call(
            REPEATED_DIMENSION,
            "create_cube('db.%s', '%s', %s, %s, '%s', %s)"
                .formatted(
                    table.name(),
                    name,
                    array(dimensions),
                    array(measures),
                    dice.any("layered", "simple"),
                    dice.any("NULL", "NULL", "0", "1", "2"))));
  }

  List<Statement> refreshCubes() {
    return schema.wholeCubes().stream()
        .map(c -> call(LOST_CUBE, "refresh_cube('db.%s', '%s')".formatted(c.table(), c.name())))
        .toList();
  }

  List<Statement> createIndex(Table first) {
    Table table = first.primaryKey().isPresent() ? first : schema.tables().get(0);
    List<Schema.Link> path = new ArrayList<>();
    for (int left = dice.below(3); left > 0; left--) {
      List<Key> references =
          table.foreignKeys().stream().filter(k -> k.columns().size() == 1).toList();
      if (!references.isEmpty()) {
        Key key = dice.any(references);
        path.add(new Schema.Link(table.name(), key.columns().get(0)));
        table = schema.table(key.target());
      }
    }
    List<Column> values =
        table.payload().stream()
            .filter(c -> c.type().isAtomic() || c.type() == Type.ARRAY)
            .toList();
    path.add(new Schema.Link(table.name(), dice.any(values)));
    String name = schema.newName("index");
    schema.indexes.add(new Schema.Index(name, List.copyOf(path)));
    String steps =
        path.stream()
            .map(l -> "'db.%s.%s'".formatted(l.table(), l.column().name()))
            .collect(joining(", "));
    return List.of(
        call(
            "create_path_index('db.%s', array(%s), %d)"
                .formatted(name, steps, dice.between(1, 3))));
  }

  List<Statement> refreshIndexes() {
    return schema.indexes.stream()
        .map(i -> call("refresh_index('db.%s')".formatted(i.name())))
        .toList();
  }

  List<Statement> reorganizeIndex() {
    return dice.some(schema.indexes, 1).stream()
        .map(
            index ->
                call(
                    List.of("needs integer keys"),
                    "reorganize_index('db.%s', %d, '%s')"
                        .formatted(
                            index.name(),
                            dice.between(1, 4),
                            dice.any("murmur3", "mod", "half-mod"))))
        .toList();
  }

  List<Statement> compact(Table table) {
    String options = dice.any("", ", map('rewrite-all', 'true')");
    return List.of(call("rewrite_data_files('db.%s'%s)".formatted(table.name(), options)));
  }

  List<Statement> expire(Table table) {
    schema.bookmarks.removeIf(bookmark -> bookmark.table().name().equals(table.name()));
    String arguments = "('db.%s', TIMESTAMP '2999-01-01 00:00:00')".formatted(table.name());
    return List.of(call("expire_snapshots" + arguments), call("remove_orphan_files" + arguments));
  }

  private static Statement call(String procedure) {
    return call(List.of(), procedure);
  }

  private static Statement call(List<String> refusals, String procedure) {
    return new Upkeep("CALL molap.system." + procedure, refusals);
  }

  /** As plain text, since a query that a cube is to answer must keep the cube's own words. */
  private static List<Term> distinct(List<Term> terms) {
    return terms.stream().map(t -> new Term(new Sql.Text(t.text()), t.type())).distinct().toList();
  }

  private static String array(List<Term> terms) {
    return terms.stream()
        .map(term -> "'" + term.text().replace("\\", "\\\\").replace("'", "\\'") + "'")
        .collect(joining(", ", "array(", ")"));
  }
}
