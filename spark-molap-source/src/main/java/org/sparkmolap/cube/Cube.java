package org.sparkmolap.cube;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.EarlyAnswers;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.AtomicDerivation;
import org.sparkmolap.table.derived.DerivedKind;
import org.sparkmolap.table.derived.Freshness;
import org.sparkmolap.table.derived.Source;
import org.sparkmolap.table.derived.TableSource;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.storage.Location;

/** A table's cube of some name, which need not exist: creating, refreshing and dropping it. */
public final class Cube implements AtomicDerivation<CubeState> {
  public static final DerivedKind KIND =
      new DerivedKind() {
        @Override
        public List<Cube> in(Warehouse warehouse, Namespace namespace) {
          return namespace.tables().stream().flatMap(table -> of(table).stream()).toList();
        }

        @Override
        public List<Cube> from(Table table) {
          return of(table);
        }
      };

  /** The class of SQL states for a bad value. */
  private static final String DATA_EXCEPTION = "22";

  private final Table table;
  private final String name;
  private final CommitLog<CubeState> log;

  public Cube(Table table, String name) {
    this.table = table;
    this.name = name.toLowerCase(Locale.ROOT);
    this.log = new CommitLog<>(table.storage(), table.cubes().folder(name), CubeState.class);
  }

  /**
   * What a build or refresh did.
   *
   * @param factsRead rows of the table
   * @param incremental whether it built on the cells that were there
   */
  public record Outcome(CubeStatus status, long factsRead, boolean incremental) {}

  /** The table's cubes that exist. */
  public static List<CubeStatus> list(Table table, Snapshot snapshot) {
    return of(table).stream()
        .flatMap(cube -> cube.state().map(state -> cube.status(state, snapshot)).stream())
        .toList();
  }

  /** One listing of a folder. */
  static List<Cube> of(Table table) {
    return table.cubeNames().stream().map(name -> new Cube(table, name)).toList();
  }

  private record CubesOf(Location table) {}

  /** Starts to look for a table's cubes, for {@link #forQuery}. */
  public static void askEarly(Table table) {
    EarlyAnswers.ask(new CubesOf(table.location()), () -> of(table));
  }

  /** The cubes that the query which this thread plans may use. */
  static List<Cube> forQuery(Table table) {
    return EarlyAnswers.answer(new CubesOf(table.location()), () -> of(table));
  }

  public Outcome create(SparkSession spark, CubeDefinition definition) {
    return explaining(
        "create",
        () -> {
          definition.check();
          if (log.exists()) {
            throw new Refusal("it exists already. Refresh it, or drop it first.");
          }
          Snapshot snapshot = table.current();
          Map<String, Integer> columnIds = new LinkedHashMap<>();
          for (StructField column : snapshot.schema().fields()) {
            columnIds.put(column.name(), FieldIds.id(column));
          }
          CubeState state =
              commit(
                  Optional.empty(),
                  unlessDropped(
                      new Segments(spark, root(), definition, columnIds).build(snapshot),
                      snapshot));
          return new Outcome(status(state, snapshot), snapshot.rows(), false);
        });
  }

  /** Applies the changes of the facts, or builds the cube anew if they do not suffice. */
  public Outcome refreshAndReport(SparkSession spark) {
    Work work = refresh(spark);
    CubeState state = explaining("refresh", () -> state().orElseThrow(this::missing));
    return new Outcome(
        status(state, table.current()), work.rowsRead(), work.action() != Action.REBUILT);
  }

  @Override
  public Work refresh(SparkSession spark) {
    return explaining(
        "refresh",
        () -> {
          if (!log.exists()) {
            throw missing();
          }
          return AtomicDerivation.super.refresh(spark);
        });
  }

  @Override
  public Optional<CubeState> extend(SparkSession spark, CubeState old) {
    Snapshot snapshot = table.current();
    Optional<RowChanges> changes = new TableSource(table, snapshot).changesSince(old.source());
    try {
      return changes
          .flatMap(rows -> Segments.of(spark, root(), old).extend(old, rows, snapshot))
          .map(next -> unlessDropped(next, snapshot));
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      // A row that came and went again may be one on which a dimension or a measure fails.
      if (changes.filter(rows -> !rows.net()).isPresent()
          && e instanceof SparkThrowable failure
          && String.valueOf(failure.getSqlState()).startsWith(DATA_EXCEPTION)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  @Override
  public CubeState rebuild(SparkSession spark, CubeState old) {
    Snapshot snapshot = table.current();
    return unlessDropped(Segments.of(spark, root(), old).build(snapshot), snapshot);
  }

  @Override
  public Freshness freshness(CubeState state) {
    return table.latest().map(snapshot -> freshness(state, snapshot)).orElse(Freshness.invalid(0));
  }

  private Freshness freshness(CubeState state, Snapshot snapshot) {
    return Freshness.of(
        state.source(),
        new TableSource(table, snapshot),
        changes -> Segments.of(SparkSession.active(), root(), state).follows(state, changes));
  }

  /** Drops a damaged cube too. */
  public void drop() {
    explaining(
        "drop",
        () -> {
          if (!table.cubes().names().contains(name)) {
            throw missing();
          }
          log.drop();
          return this;
        });
  }

  Optional<CubeState> state() {
    return log.current();
  }

  @Override
  public String kind() {
    return "cube";
  }

  @Override
  public String name() {
    return table + "." + name;
  }

  @Override
  public String label() {
    return "cube " + name;
  }

  @Override
  public CommitLog<CubeState> log() {
    return log;
  }

  @Override
  public List<FileSet> files(CubeState state) {
    return List.of(state.files(root()));
  }

  @Override
  public List<Held> held(CubeState state) {
    return List.of(new Held(table.toString(), state.source()));
  }

  @Override
  public Optional<Source> source(String source) {
    return TableSource.newest(table);
  }

  /** Its name among the cubes of its table. */
  String shortName() {
    return name;
  }

  Location root() {
    return log.location();
  }

  private CubeState unlessDropped(CubeState built, Snapshot snapshot) {
    if (table.latest().filter(now -> now.tableId().equals(snapshot.tableId())).isEmpty()) {
      log.drop();
      throw new CommitConflictException("build " + this, "the table was dropped");
    }
    return built;
  }

  private CubeStatus status(CubeState state, Snapshot snapshot) {

    return new CubeStatus(
        name,
        state.definition(),
        state.definition().lattice().size(),
        state.totalCells(),
        state.files(root()).bytes(),
        state.segments().size(),
        freshness(state, snapshot));
  }

  private Refusal missing() {
    return new Refusal(
        "there is no such cube. See %s.cubes for those that exist.".formatted(table));
  }

  private <T> T explaining(String action, Supplier<T> work) {
    try {
      return work.get();
    } catch (Refusal refusal) {
      throw SourceError.CUBE_REFUSED
          .with(action, this, refusal.getMessage())
          .illegalArgument(refusal.getCause());
    }
  }

  @Override
  public String toString() {
    return "cube " + name + " of " + table;
  }
}
