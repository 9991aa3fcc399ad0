package org.sparkmolap.fuzz;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sparkmolap.fuzz.Sql.Side;

/**
 * A statement for molap, with its effect on the rows told in stock Spark's queries. A new kind is a
 * record here and an event in {@link History}.
 */
sealed interface Statement {
  /** The text for molap, given the tables as they are before it. */
  String sql(StockTables tables);

  /** Does to stock Spark's tables what the statement does to molap's. */
  default void mirror(StockTables tables) {}

  /** Whether the manual lets molap refuse the statement with this message, and change nothing. */
  default boolean mayBeRefused(String message) {
    return false;
  }

  default Stream<Statement> simpler() {
    return Stream.empty();
  }

  /**
   * A query, which both sides must answer alike.
   *
   * @param ordered whether it decides the order of its rows
   * @param safePart if its outermost SELECT has an expression that may throw, the query without it
   */
  record Query(Sql text, boolean ordered, Optional<Sql> safePart) implements Statement {
    /** Stands for the version after the one that a view names. */
    private static final Pattern VERSION_AFTER = Pattern.compile("<after (\\w+)>");

    @Override
    public String sql(StockTables tables) {
      return VERSION_AFTER
          .matcher(text.text(Side.MOLAP))
          .replaceAll(view -> Long.toString(tables.snapshotOf(view.group(1)) + 1));
    }

    @Override
    public Stream<Statement> simpler() {
      return text.simpler().map(simpler -> new Query(simpler, ordered, safePart));
    }
  }

  /** Changes no row: a procedure, a key, a property or Spark's cache. */
  record Upkeep(String text, List<String> refusals) implements Statement {
    Upkeep(String text) {
      this(text, List.of());
    }

    @Override
    public String sql(StockTables tables) {
      return text;
    }

    @Override
    public boolean mayBeRefused(String message) {
      return refusals.stream().anyMatch(message::contains);
    }
  }

  record Create(String table, List<Column> columns, List<Column> notNull, String clauses)
      implements Statement {
    @Override
    public String sql(StockTables tables) {
      String declared =
          columns.stream()
              .map(column -> column.ddl() + (notNull.contains(column) ? " NOT NULL" : ""))
              .collect(joining(", "));
      return "CREATE TABLE %s (%s) USING molap%s".formatted(table, declared, clauses);
    }

    @Override
    public void mirror(StockTables tables) {
      tables.create(table, columns);
    }

    @Override
    public Stream<Statement> simpler() {
      Stream<Statement> plain = Stream.of(new Create(table, columns, List.of(), ""));
      return Stream.concat(
          plain.filter(create -> !create.equals(this)),
          Lists.shorter(columns).skip(1).map(fewer -> new Create(table, fewer, notNull, clauses)));
    }
  }

  /** Adds rows, in place of those that meet a condition: none if it is false, all if it is true. */
  record Insert(String table, Rows rows, String replaced) implements Statement {
    static final String NONE = "false";
    static final String ALL = "true";

    @Override
    public String sql(StockTables tables) {
      String query = query(tables, Side.MOLAP);
      return switch (replaced) {
        case NONE -> "INSERT INTO %s %s".formatted(table, query);
        case ALL -> "INSERT OVERWRITE %s %s".formatted(table, query);
        default -> "INSERT INTO %s REPLACE WHERE %s %s".formatted(table, replaced, query);
      };
    }

    @Override
    public void mirror(StockTables tables) {
      tables.replaceRows(
          table,
          "SELECT * FROM %s WHERE (%s) IS NOT TRUE UNION ALL %s"
              .formatted(table, replaced, query(tables, Side.STOCK)));
    }

    @Override
    public Stream<Statement> simpler() {
      return rows.simpler().map(fewer -> new Insert(table, fewer, replaced));
    }

    private String query(StockTables tables, Side side) {
      String all = rows.query(tables.columns(table), side);
      return replaced.equals(NONE) || replaced.equals(ALL)
          ? all
          : "SELECT * FROM (%s) WHERE %s".formatted(all, replaced);
    }
  }

  record Delete(String table, Sql condition) implements Statement {
    @Override
    public String sql(StockTables tables) {
      return "DELETE FROM %s WHERE %s".formatted(table, condition.text(Side.MOLAP));
    }

    @Override
    public void mirror(StockTables tables) {
      tables.replaceRows(table, kept(table, condition));
    }

    /** In a WHERE of its own, the condition means what it means in the statement. */
    static String kept(String table, Sql condition) {
      String numbered = "(SELECT *, monotonically_increasing_id() AS row_id FROM " + table + ")";
      return "SELECT * EXCEPT (row_id) FROM %s WHERE row_id NOT IN (SELECT row_id FROM %1$s WHERE %s)"
          .formatted(numbered, condition.text(Side.STOCK));
    }

    @Override
    public Stream<Statement> simpler() {
      return condition.simpler().map(simpler -> new Delete(table, simpler));
    }
  }

  /** Gives some columns the values that they have in a row. */
  record Update(String table, List<Column> columns, Rows row, Sql condition) implements Statement {
    @Override
    public String sql(StockTables tables) {
      String assignments =
          columns.stream()
              .map(column -> column.name() + " = " + row.first(column, Side.MOLAP))
              .collect(joining(", "));
      return "UPDATE %s SET %s WHERE %s".formatted(table, assignments, condition.text(Side.MOLAP));
    }

    @Override
    public void mirror(StockTables tables) {
      String values =
          tables.columns(table).stream()
              .map(
                  column ->
                      columns.contains(column) ? row.first(column, Side.STOCK) : column.name())
              .collect(joining(", "));
      tables.replaceRows(
          table,
          "%s UNION ALL SELECT %s FROM %s WHERE %s"
              .formatted(Delete.kept(table, condition), values, table, condition.text(Side.STOCK)));
    }

    @Override
    public Stream<Statement> simpler() {
      return condition.simpler().map(simpler -> new Update(table, columns, row, simpler));
    }
  }

  /**
   * Merges rows by some columns, in which no two of them agree. Each condition is over the target t
   * or the source s, and leaves its clause out if it is false.
   *
   * @param added a column that the source has and the table gains
   */
  record Merge(
      String table,
      Rows rows,
      List<Column> key,
      String delete,
      String update,
      String insert,
      String deleteUnmatched,
      Optional<Column> added)
      implements Statement {
    static final String NEVER = "false";

    @Override
    public String sql(StockTables tables) {
      List<Column> columns = Lists.both(tables.columns(table), added.stream().toList());
      return "MERGE %sINTO %s t USING (%s) s ON %s"
              .formatted(
                  added.isPresent() ? "WITH SCHEMA EVOLUTION " : "",
                  table,
                  rows.query(columns, Side.STOCK),
                  on())
          + clause("MATCHED", delete, "DELETE")
          + clause("MATCHED", update, "UPDATE SET *")
          + clause("NOT MATCHED", insert, "INSERT *")
          + clause("NOT MATCHED BY SOURCE", deleteUnmatched, "DELETE");
    }

    @Override
    public void mirror(StockTables tables) {
      added.ifPresent(column -> new AddColumn(table, column).mirror(tables));
      tables.replaceRows(
          table,
          """
          SELECT t.* FROM %1$s t ANTI JOIN (%2$s) s ON %3$s WHERE (%7$s) IS NOT TRUE
          UNION ALL SELECT t.* FROM %1$s t JOIN (%2$s) s ON %3$s WHERE (%4$s) IS NOT TRUE AND (%5$s) IS NOT TRUE
          UNION ALL SELECT s.* FROM %1$s t JOIN (%2$s) s ON %3$s WHERE (%4$s) IS NOT TRUE AND (%5$s)
          UNION ALL SELECT s.* FROM (%2$s) s ANTI JOIN %1$s t ON %3$s WHERE %6$s"""
              .formatted(
                  table,
                  rows.query(tables.columns(table), Side.STOCK),
                  on(),
                  delete,
                  update,
                  insert,
                  deleteUnmatched));
    }

    @Override
    public Stream<Statement> simpler() {
      return rows.simpler()
          .map(
              fewer ->
                  new Merge(table, fewer, key, delete, update, insert, deleteUnmatched, added));
    }

    private String on() {
      return key.stream()
          .map(column -> "t.%s = s.%1$s".formatted(column.name()))
          .collect(joining(" AND "));
    }

    private static String clause(String when, String condition, String action) {
      return condition.equals(NEVER)
          ? ""
          : " WHEN %s AND %s THEN %s".formatted(when, condition, action);
    }
  }

  record AddColumn(String table, Column column) implements Statement {
    @Override
    public String sql(StockTables tables) {
      return "ALTER TABLE %s ADD COLUMN %s".formatted(table, column.ddl());
    }

    @Override
    public void mirror(StockTables tables) {
      List<Column> columns = Lists.both(tables.columns(table), List.of(column));
      tables.replace(table, columns, "SELECT *, NULL FROM " + table);
    }
  }

  record DropColumn(String table, Column column) implements Statement {
    @Override
    public String sql(StockTables tables) {
      return "ALTER TABLE %s DROP COLUMN %s".formatted(table, column.name());
    }

    @Override
    public void mirror(StockTables tables) {
      List<Column> kept =
          tables.columns(table).stream().filter(c -> !c.name().equals(column.name())).toList();
      tables.replace(table, kept, "SELECT %s FROM %s".formatted(Column.names(kept), table));
    }
  }

  /** A clause of ALTER TABLE after which a column has another name or type, and this value. */
  record ChangeColumn(String table, String clause, String old, Column now, String value)
      implements Statement {
    @Override
    public String sql(StockTables tables) {
      return "ALTER TABLE %s %s".formatted(table, clause);
    }

    @Override
    public void mirror(StockTables tables) {
      List<Column> before = tables.columns(table);
      String select =
          before.stream().map(c -> c.name().equals(old) ? value : c.name()).collect(joining(", "));
      tables.replace(
          table,
          before.stream().map(c -> c.name().equals(old) ? now : c).toList(),
          "SELECT %s FROM %s".formatted(select, table));
    }
  }

  /** Names the table's present snapshot by a view, for time travel and rollbacks. */
  record Remember(String table, String view) implements Statement {
    @Override
    public String sql(StockTables tables) {
      return "CREATE TEMPORARY VIEW %s AS SELECT * FROM %s VERSION AS OF %d"
          .formatted(view, table, tables.remember(table, view));
    }

    @Override
    public void mirror(StockTables tables) {
      tables.copy(table, view);
    }
  }

  record Rollback(String table, String view) implements Statement {
    @Override
    public String sql(StockTables tables) {
      return "CALL molap.system.rollback_to_snapshot('db.%s', %d)"
          .formatted(table, tables.snapshotOf(view));
    }

    @Override
    public void mirror(StockTables tables) {
      tables.copy(view, table);
    }
  }
}
