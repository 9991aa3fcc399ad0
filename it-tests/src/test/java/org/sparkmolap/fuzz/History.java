package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.sparkmolap.fuzz.Statement.Query;

/** Draws the life of one warehouse: tables, then rounds of changes, each followed by queries. */
final class History {
  private static final int MOST_ROUNDS = 10;
  private static final int FEWEST_QUERIES_IN_A_ROUND = 12;

  /** Something that may befall a table, and how often it does beside the others. */
  private record Event(int weight, Function<Table, List<Statement>> statements) {}

  private final List<Step> steps = new ArrayList<>();
  private final Dice dice;
  private final Schema schema;
  private final TableChanges changes;
  private final RowChanges rows;
  private final Procedures procedures;

  private History(long seed) {
    this.dice = new Dice(seed);
    this.schema = new Schema(dice);
    this.changes = new TableChanges(schema, dice);
    this.rows = new RowChanges(schema, dice);
    this.procedures = new Procedures(schema, dice);
  }

  /** The statements depend on the seed alone, but a history of few queries ends early. */
  static List<Step> draw(long seed, int queries) {
    History history = new History(seed);
    history.begin();
    int rounds = Math.max(1, Math.min(MOST_ROUNDS, queries / FEWEST_QUERIES_IN_A_ROUND));
    for (int round = 0; round < rounds; round++) {
      if (round > 0) {
        history.change();
      }
      history.ask((queries + round) / rounds);
    }
    return List.copyOf(history.steps);
  }

  private List<Event> events() {
    return List.of(
        new Event(16, changes::append),
        new Event(1, changes::appendKeyAgain),
        new Event(10, rows::delete),
        new Event(12, rows::update),
        new Event(5, rows::updateKey),
        new Event(12, rows::merge),
        new Event(2, rows::mergeNewColumn),
        new Event(8, this::changesAndTheirFeed),
        new Event(4, changes::overwrite),
        new Event(4, changes::replaceWhere),
        new Event(4, changes::addColumn),
        new Event(4, changes::dropColumn),
        new Event(4, changes::renameColumn),
        new Event(6, changes::widenColumn),
        new Event(2, changes::recluster),
        new Event(6, changes::rollBack),
        new Event(4, changes::cache),
        new Event(6, procedures::compact),
        new Event(4, procedures::expire),
        new Event(2, procedures::createCube),
        new Event(2, procedures::createIndex),
        new Event(2, table -> procedures.reorganizeIndex()));
  }

  private List<Statement> changesAndTheirFeed(Table table) {
    List<Statement> statements = new ArrayList<>(changes.remember(table));
    String view = schema.bookmarks.get(schema.bookmarks.size() - 1).view();
    List<Function<Table, List<Statement>>> kinds =
        List.of(
            changes::append,
            changes::replaceWhere,
            rows::delete,
            rows::update,
            rows::merge,
            procedures::compact);
    dice.some(kinds, 3).forEach(kind -> statements.addAll(kind.apply(schema.table(table.name()))));
    statements.add(rows.feedSince(table, view));
    return statements;
  }

  private void begin() {
    schema.tables().forEach(table -> add(changes.create(table)));
    add(changes.declareKeys());
    add(procedures.layOut());
    dice.some(schema.tables(), 2).forEach(table -> add(procedures.createCube(table)));
    add(procedures.createIndex(dice.any(schema.tables())));
  }

  private void change() {
    add(changes.uncache());
    List<Event> urn =
        events().stream().flatMap(e -> Collections.nCopies(e.weight(), e).stream()).toList();
    // Events often meet in one table, as a cache and a change of columns must to matter.
    String table = dice.any(schema.tables()).name();
    for (int left = dice.between(1, 3); left > 0; left--) {
      if (dice.percent(30)) {
        add(changes.remember(schema.table(table)));
      }
      add(dice.any(urn).statements().apply(schema.table(table)));
      add(List.of(new Query(Sql.of("SELECT * FROM " + table), false, Optional.empty())));
      table = dice.percent(60) ? table : dice.any(schema.tables()).name();
    }
    // Most writes have refreshed what they could. Otherwise queries meet derived data that is
    // behind or stale.
    if (dice.percent(55)) {
      add(procedures.refreshLayout());
    }
    if (dice.percent(50)) {
      add(procedures.refreshCubes());
    }
    if (dice.percent(25)) {
      add(procedures.refreshIndexes());
    }
  }

  private void ask(int count) {
    Dice own = dice.fork();
    for (int i = 0; i < count; i++) {
      steps.add(new Step(Queries.draw(schema, own), Settings.draw(own, 35)));
    }
  }

  private void add(List<Statement> statements) {
    statements.forEach(statement -> steps.add(new Step(statement, Settings.draw(dice, 8))));
  }
}
