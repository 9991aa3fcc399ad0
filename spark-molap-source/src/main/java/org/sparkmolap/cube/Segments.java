package org.sparkmolap.cube;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.refresh.Scratch;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;

/** Writes the segments that bring a cube up to a snapshot of its table. It commits nothing. */
record Segments(
    SparkSession spark, Location root, CubeDefinition definition, Map<String, Integer> columnIds) {
  /** A refresh rebuilds a segment of up to so many cells, which costs less than a Spark job. */
  private static final long SMALL_SEGMENT = 50_000;

  static Segments of(SparkSession spark, Location root, CubeState state) {
    return new Segments(spark, root, state.definition(), state.columnIds());
  }

  CubeState build(Snapshot snapshot) {
    BoundCube cube = bind(snapshot.files());
    return withFacts(
        cube,
        snapshot.files(),
        new CubeState(
            definition,
            columnIds,
            snapshot.dataVersion(),
            cube.schema(),
            cube.signatures(),
            List.of()));
  }

  /** Empty if the stored cells are of no use. */
  Optional<CubeState> extend(CubeState old, RowChanges changes, Snapshot snapshot) {
    BoundCube cube = bind(changes.added());
    if (!stillMeans(old, cube, changes)) {
      return Optional.empty();
    }
    CubeState next =
        new CubeState(
            definition,
            columnIds,
            snapshot.dataVersion(),
            old.schema(),
            cube.signatures(),
            old.segments());
    if (changes.removed().isEmpty()) {
      return Optional.of(withFacts(cube, changes.added(), next));
    }
    if (changes.removed().rows() >= snapshot.rows()) {
      // The table has fewer rows to read than its changes.
      return Optional.of(build(snapshot));
    }
    try (Scratch scratch = new Scratch(spark, root)) {
      RemovedFacts removed =
          new RemovedFacts(
              new BaseCells(spark, next), bind(changes.removed()), bind(snapshot.files()), scratch);
      return Optional.of(
          next.withSegments(
              List.of(
                  new SegmentBuilder(spark, cube, changes.added(), next, root)
                      .build(0, removed::from))));
    }
  }

  /** Whether the cells would be computed the same way after these changes. */
  boolean follows(CubeState old, RowChanges changes) {
    try {
      return !changes.overwritten()
          && (!changes.columnsChanged() || stillMeans(old, bind(changes.added()), changes));
    } catch (Refusal lostAColumn) {
      return false;
    }
  }

  /**
   * Not if they were computed under other settings, or from columns that have since changed in more
   * than their names.
   */
  private boolean stillMeans(CubeState old, BoundCube cube, RowChanges changes) {
    if (changes.overwritten() || !changes.columnsChanged()) {
      return !changes.overwritten() && cube.signatures().equals(old.signatures());
    }
    StructType before = changes.columnsBefore();
    BoundCube was = bind(new FileSet(root, before, FileList.EMPTY));
    return was.signatures().equals(old.signatures())
        && cube.schema().equals(old.schema())
        && Stream.concat(was.dimensions().stream(), was.partials().stream().map(Partial::argument))
            .flatMap(expression -> Seqs.stream(expression.references()))
            .map(column -> before.apply(column.name()))
            .allMatch(
                column ->
                    FieldIds.find(changes.added().schema(), FieldIds.id(column))
                        .filter(
                            now ->
                                now.dataType().equals(column.dataType())
                                    && now.nullable() == column.nullable())
                        .isPresent());
  }

  private CubeState withFacts(BoundCube cube, FileSet facts, CubeState old) {
    if (facts.rows() == 0) {
      return old;
    }
    List<Segment> segments = old.segments();
    int kept = segmentsToKeep(old, facts.rows());
    CubeState merged = old.withSegments(segments.subList(kept, segments.size()));
    Segment built =
        new SegmentBuilder(spark, cube, facts, merged, root)
            .build(old.totalCells() - merged.totalCells(), UnaryOperator.identity());
    return old.withSegments(
        Stream.concat(segments.stream().limit(kept), Stream.of(built)).toList());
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

  private BoundCube bind(FileSet facts) {
    Map<String, String> names = new LinkedHashMap<>();
    columnIds.forEach(
        (declared, id) ->
            FieldIds.find(facts.schema(), id).ifPresent(now -> names.put(declared, now.name())));
    return BoundCube.bind(definition, FileSets.read(spark, facts), names);
  }
}
