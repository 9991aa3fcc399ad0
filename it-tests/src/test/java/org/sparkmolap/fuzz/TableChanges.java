package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.sparkmolap.fuzz.Statement.AddColumn;
import org.sparkmolap.fuzz.Statement.ChangeColumn;
import org.sparkmolap.fuzz.Statement.Create;
import org.sparkmolap.fuzz.Statement.DropColumn;
import org.sparkmolap.fuzz.Statement.Insert;
import org.sparkmolap.fuzz.Statement.Remember;
import org.sparkmolap.fuzz.Statement.Rollback;
import org.sparkmolap.fuzz.Statement.Upkeep;

/** Draws statements that change a table, and notes in the schema what they will have done. */
final class TableChanges {
  private static final Map<Type, Type> WIDER =
      Map.of(
          Type.TINYINT, Type.SMALLINT,
          Type.SMALLINT, Type.INT,
          Type.INT, Type.BIGINT,
          Type.LARGE_INT, Type.HUGE_BIGINT,
          Type.DECIMAL_4_2, Type.DECIMAL_12_2,
          Type.VARCHAR, Type.LONG_VARCHAR,
          Type.STRUCT, Type.LONGER_STRUCT);

  private final Schema schema;
  private final Dice dice;
  private final List<String> cached = new ArrayList<>();

  TableChanges(Schema schema, Dice dice) {
    this.schema = schema;
    this.dice = dice;
  }

  List<Statement> create(Table table) {
    String clauses =
        (dice.percent(50) ? " " + clusterBy(table) : "")
            + " TBLPROPERTIES ('container-size' = '%s', 'packing' = '%s')"
                .formatted(
                    dice.any("1k", "1k", "256k"),
                    dice.any("auto", "hilbert", "d-order", "cube", "dimension-order"));
    List<Column> notNull =
        table.primaryKey().filter(key -> dice.percent(40)).map(Key::columns).orElse(List.of());
    return List.of(
        new Create(table.name(), table.columns(), notNull, clauses),
        insert(table, 0, table.size(), Insert.NONE));
  }

  List<Statement> declareKeys() {
    List<Statement> primary = new ArrayList<>();
    List<Statement> foreign = new ArrayList<>();
    for (Table table : schema.tables()) {
      for (Key key : table.keys()) {
        String add =
            "ALTER TABLE %s ADD CONSTRAINT %s ".formatted(table.name(), schema.newName("k"));
        String columns = Column.names(key.columns());
        if (key.primary()) {
          primary.add(new Upkeep(add + "PRIMARY KEY (" + columns + ")"));
        } else {
          String parent =
              Column.names(schema.table(key.target()).primaryKey().orElseThrow().columns());
          foreign.add(
              new Upkeep(
                  add
                      + "FOREIGN KEY (%s) REFERENCES %s (%s)"
                          .formatted(columns, key.target(), parent)));
        }
      }
    }
    return Lists.both(primary, foreign);
  }

  List<Statement> append(Table table) {
    return List.of(insert(table, table.arrived(), dice.below(table.size() / 3 + 2), Insert.NONE));
  }

  /** Writes do not enforce keys. A layout is then refused, and must not be trusted. */
  List<Statement> appendKeyAgain(Table table) {
    return List.of(insert(table, table.arrived() - 1, 2, Insert.NONE));
  }

  List<Statement> overwrite(Table table) {
    return List.of(insert(table, 0, table.size(), Insert.ALL));
  }

  List<Statement> replaceWhere(Table table) {
    String condition =
        table.payload().get(0).name() + dice.any(" = 1", " < 1", " IN (2, 3)", " IS NULL", " >= 3");
    return List.of(insert(table, table.arrived(), table.size() / 2, condition));
  }

  List<Statement> addColumn(Table table) {
    return add(table, new Column(schema.newName("c"), dice.any(Type.ALL)));
  }

  /** Half of the time a column of the same name comes back, and must hold NULL. */
  List<Statement> dropColumn(Table table) {
    if (table.payload().size() < 4) {
      return List.of();
    }
    Column column = dice.any(table.payload().subList(1, table.payload().size()));
    Table rest =
        table.withColumns(table.columns().stream().filter(c -> !c.equals(column)).toList());
    schema.put(rest);
    schema.forgetIndexesOn(table.name());
    return Lists.both(
        List.of(new DropColumn(table.name(), column)),
        dice.percent(50) ? add(rest, column) : List.of());
  }

  List<Statement> renameColumn(Table table) {
    Column old = dice.any(table.columns());
    Column now = new Column(schema.newName("c"), old.type());
    schema.forgetIndexesOn(table.name());
    return change(
        table, old, now, "RENAME COLUMN %s TO %s".formatted(old.name(), now.name()), old.name());
  }

  List<Statement> widenColumn(Table table) {
    // Paired columns of keys may differ only in the width of whole numbers.
    List<Column> narrow =
        table.columns().stream()
            .filter(c -> WIDER.containsKey(c.type()))
            .filter(c -> c.type().family() == Type.Family.WHOLE || table.payload().contains(c))
            .toList();
    if (narrow.isEmpty()) {
      return List.of();
    }
    Column old = dice.any(narrow);
    Column now = new Column(old.name(), WIDER.get(old.type()));
    if (old.type() == Type.STRUCT) {
      String value = "if(# IS NULL, NULL, struct(#.a, #.b, date(NULL)))".replace("#", old.name());
      return change(table, old, now, "ADD COLUMN " + old.name() + ".c DATE", value);
    }
    String type = now.type().ddl();
    return change(
        table,
        old,
        now,
        "ALTER COLUMN %s TYPE %s".formatted(old.name(), type),
        now.type().parse(old.name()));
  }

  List<Statement> recluster(Table table) {
    return List.of(new Upkeep("ALTER TABLE " + table.name() + " " + clusterBy(table)));
  }

  List<Statement> remember(Table table) {
    String view = schema.newName(table.name() + "_v");
    schema.bookmarks.add(new Schema.Bookmark(view, table));
    return List.of(new Remember(table.name(), view));
  }

  /** With no snapshot to go back to, it makes one and a change to undo. */
  List<Statement> rollBack(Table table) {
    List<Schema.Bookmark> earlier =
        schema.bookmarks.stream().filter(b -> b.table().name().equals(table.name())).toList();
    if (earlier.isEmpty()) {
      List<Statement> before = Lists.both(remember(table), append(table));
      return Lists.both(before, rollBack(table));
    }
    Schema.Bookmark bookmark = dice.any(earlier);
    if (!bookmark.table().columns().equals(table.columns())) {
      schema.forgetIndexesOn(table.name());
    }
    schema.put(bookmark.table());
    return List.of(new Rollback(table.name(), bookmark.view()));
  }

  List<Statement> cache(Table table) {
    cached.add(table.name());
    return List.of(new Upkeep(dice.any("CACHE TABLE ", "CACHE LAZY TABLE ") + table.name()));
  }

  /** A cached table hides its layout and cubes, so it does not stay cached for long. */
  List<Statement> uncache() {
    return cached.isEmpty() || dice.percent(50)
        ? List.of()
        : List.of(new Upkeep("UNCACHE TABLE " + cached.remove(0)));
  }

  private Statement insert(Table table, int firstKey, int count, String replaced) {
    schema.put(table.withArrived(firstKey + count));
    return new Insert(table.name(), Rows.draw(schema, table, firstKey, count, dice), replaced);
  }

  private List<Statement> add(Table table, Column column) {
    schema.put(table.withColumns(Lists.both(table.columns(), List.of(column))));
    return List.of(new AddColumn(table.name(), column));
  }

  private List<Statement> change(Table table, Column old, Column now, String clause, String value) {
    schema.put(table.replacing(old, now));
    schema.followColumn(table.name(), old, now);
    return List.of(new ChangeColumn(table.name(), clause, old.name(), now, value));
  }

  private String clusterBy(Table table) {
    List<Column> atomic = table.columns().stream().filter(c -> c.type().isAtomic()).toList();
    return "CLUSTER BY (" + Column.names(dice.some(atomic, dice.between(1, 3))) + ")";
  }
}
