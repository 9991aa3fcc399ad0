package org.sparkmolap.cube;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.EarlyAnswers;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Namespace;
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

  /** A refresh rebuilds a segment of up to so many cells, which costs less than a Spark job. */
  private static final long SMALL_SEGMENT = 50_000;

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
          CubeState state = commit(Optional.empty(), build(spark, definition, columnIds, snapshot));
          return new Outcome(status(state, snapshot), snapshot.rows(), false);
        });
  }

  /** Adds the facts that were appended; after any other change, builds the cube anew. */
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
    return new TableSource(table, snapshot)
        .addedSince(old.source())
        .flatMap(
            added -> {
              BoundCube cube = bind(spark, old.definition(), old.columnIds(), added);
              // Cells that were computed under other settings cannot be added to.
              return cube.signatures().equals(old.signatures())
                  ? Optional.of(withFacts(spark, cube, added, old, snapshot))
                  : Optional.empty();
            });
  }

  @Override
  public CubeState rebuild(SparkSession spark, CubeState old) {
    return build(spark, old.definition(), old.columnIds(), table.current());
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

  private CubeState build(
      SparkSession spark,
      CubeDefinition definition,
      Map<String, Integer> columnIds,
      Snapshot snapshot) {
    BoundCube cube = bind(spark, definition, columnIds, snapshot.files());
    CubeState empty =
        new CubeState(
            definition,
            columnIds,
            snapshot.dataVersion(),
            cube.schema(),
            cube.signatures(),
            List.of());
    return withFacts(spark, cube, snapshot.files(), empty, snapshot);
  }

  /** The state with more facts, which bring it up to the snapshot. */
  private CubeState withFacts(
      SparkSession spark, BoundCube cube, FileSet facts, CubeState old, Snapshot snapshot) {
    List<Segment> segments = old.segments();
    if (facts.rows() > 0) {
      int kept = segmentsToKeep(old, facts.rows());
      CubeState merged = old.withSegments(segments.subList(kept, segments.size()));
      Segment built =
          new SegmentBuilder(spark, cube, facts, merged, root())
              .build(old.totalCells() - merged.totalCells());
      segments = Stream.concat(segments.stream().limit(kept), Stream.of(built)).toList();
    }
    checkNotDropped(snapshot);
    return new CubeState(
        old.definition(),
        old.columnIds(),
        snapshot.dataVersion(),
        old.schema(),
        old.signatures(),
        segments);
  }

  /**
   * The newest segments are merged with the new facts for as long as that is cheap beside reading
   * those. So sizes at least halve from one segment to the next, and there are few.
   */
  private static int segmentsToKeep(CubeState state, long newFacts) {
    int base = state.definition().lattice().base();
    int kept = state.segments().size();
    for (long size = newFacts; kept > 0; kept--) {
      Segment last = state.segments().get(kept - 1);
      if (last.totalCells() > SMALL_SEGMENT && last.cellsOf(base) > 2 * size) {
        break;
      }
      size += last.cellsOf(base);
    }
    return kept;
  }

  private void checkNotDropped(Snapshot snapshot) {
    if (table.latest().filter(now -> now.tableId().equals(snapshot.tableId())).isEmpty()) {
      log.drop();
      throw new CommitConflictException("build " + this, "the table was dropped");
    }
  }

  private static BoundCube bind(
      SparkSession spark,
      CubeDefinition definition,
      Map<String, Integer> columnIds,
      FileSet facts) {
    Map<Integer, String> current = new HashMap<>();
    for (StructField column : facts.schema().fields()) {
      current.put(FieldIds.id(column), column.name());
    }
    Map<String, String> names = new LinkedHashMap<>();
    columnIds.forEach(
        (declared, id) ->
            Optional.ofNullable(current.get(id)).ifPresent(now -> names.put(declared, now)));
    return BoundCube.bind(definition, FileSets.read(spark, facts), names);
  }

  private CubeStatus status(CubeState state, Snapshot snapshot) {

    return new CubeStatus(
        name,
        state.definition(),
        state.definition().lattice().size(),
        state.totalCells(),
        state.files(root()).bytes(),
        state.segments().size(),
        Freshness.of(state.source(), new TableSource(table, snapshot)));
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
