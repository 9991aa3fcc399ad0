package org.sparkmolap.cube;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.functions;
import org.sparkmolap.cube.array.Lattice;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteSpec;

/**
 * Builds one segment: executors reduce the facts to base cells, extendible arrays compute the other
 * cuboids, and the cells are written. It commits nothing.
 */
final class SegmentBuilder {
  private final SparkSession spark;
  private final BoundCube cube;
  private final FileSet facts;
  private final CubeState merged;
  private final Location root;
  private final BaseCells base;
  private final Lattice lattice;
  private final String[] columns;

  /**
   * @param cube bound to the facts
   * @param merged the older segments that the new one takes the place of, if any
   */
  SegmentBuilder(
      SparkSession spark, BoundCube cube, FileSet facts, CubeState merged, Location root) {
    this.spark = spark;
    this.cube = cube;
    this.facts = facts;
    this.merged = merged;
    this.root = root;
    this.base = new BaseCells(spark, merged);
    this.lattice = merged.definition().lattice();
    this.columns = merged.schema().fieldNames();
  }

  /**
   * @param keptCells those of the cube's other segments, which count towards the limit
   * @param correction takes removed facts out of the base cells, and adds no cell
   * @throws Refusal if the cube would be too large
   */
  Segment build(long keptCells, UnaryOperator<Dataset<Row>> correction) {
    CubeSettings settings = CubeSettings.of(spark);
    Executors executors = Executors.of(spark.sparkContext());
    List<Accumulators.Spec> partials =
        Accumulators.Spec.of(cube, new Signatures(settings.conf(), cube.facts()));
    Accumulators state = new Accumulators(partials, 0, bytes -> {});
    long taskBytes = settings.taskMemory().orElse(executors.taskBytes());
    Shape shape = Shape.fromSummaries(cube.dimensions(), facts, merged);
    Dataset<Row> baseCells = correction.apply(baseCells());
    if (keptCells + shape.cells(lattice.cuboids()) > settings.maxCells()) {
      // Before the base cells, whose shuffle may be as large as the table.
      shape = Shape.survey(dimensionsOfFacts());
      checkSize(keptCells + shape.cells(lattice.cuboids()), settings.maxCells());
    } else if (Split.of(shape, lattice, state, taskBytes).tasks() > 1) {
      // The RDD keeps its shuffle, so the facts are read only once.
      baseCells = frame(baseCells.queryExecution().toRdd());
      shape = Shape.survey(dimensionsOf(baseCells));
    }
    Split split = Split.of(shape, lattice, state, taskBytes);
    CubeTask task =
        new CubeTask(
            FieldIds.strip(merged.schema()),
            new Lattice(lattice.dimensions(), lattice.cap(), split.pinned()),
            partials,
            merged.definition().method(),
            (int) settings.threads().orElse(executors.threadsOfEach(split.tasks())),
            spark.sparkContext().collectionAccumulator());
    JavaRDD<InternalRow> cells =
        distribute(baseCells, split).queryExecution().toRdd().toJavaRDD().mapPartitions(task::run);
    List<DataFile> files =
        FileSetWriter.write(
            frame(cells.rdd()),
            WriteSpec.into(root, DataFile.FOLDER, merged.schema())
                .groupedBy(List.of(columns[CubeState.CUBOID]))
                .sortedBy(dimensionNames().toList())
                .withoutShuffle());
    return segment(files, task.reports().value(), split.tasks());
  }

  private static void checkSize(double cells, long limit) {
    if (cells > limit) {
      throw new Refusal(
          String.format(
              Locale.ROOT,
              "it would have an estimated %,.0f cells, and the limit is %,d. Leave out dimensions with"
                  + " many values, pass a lower max_dimensions, or raise %s.",
              cells,
              limit,
              CubeSettings.MAX_CELLS));
    }
  }

  private Dataset<Row> dimensionsOfFacts() {
    return base.rows(cube.facts())
        .select(cube.dimensions().stream().map(ExpressionUtils::column).toArray(Column[]::new))
        .toDF(dimensionNames().toArray(String[]::new))
        .union(dimensionsOf(base.stored(root)));
  }

  private Dataset<Row> dimensionsOf(Dataset<Row> cells) {
    return cells.select(dimensionNames().map(functions::col).toArray(Column[]::new));
  }

  /** The base cuboid of the facts and of the merged segments. Dumping adds up cells that repeat. */
  private Dataset<Row> baseCells() {
    Dataset<Row> fresh = base.of(cube, List.of());
    return merged.segments().isEmpty() ? fresh : fresh.union(base.stored(root));
  }

  private Dataset<Row> distribute(Dataset<Row> baseCells, Split split) {
    if (split.tasks() == 1) {
      return baseCells.repartition(1);
    }
    String cuboid = columns[CubeState.CUBOID];
    List<Column> keys = new ArrayList<>(List.of(col(cuboid)));
    for (int d = 0; d < lattice.dimensions(); d++) {
      if ((split.pinned() >>> d & 1) != 0) {
        Column kept = col(cuboid).bitwiseAND(1 << d).notEqual(0);
        keys.add(when(kept, col(columns[CubeState.FIRST_DIMENSION + d])));
      }
    }
    return baseCells
        .withColumn(cuboid, functions.explode(lit(split.copies())))
        .repartition(split.tasks(), keys.toArray(Column[]::new));
  }

  private Segment segment(List<DataFile> files, List<CubeTask.Report> reports, int tasks) {
    Map<Integer, Long> cells = new TreeMap<>();
    Set<Integer> overflowed = new TreeSet<>();
    Set<Integer> reported = new HashSet<>();
    for (CubeTask.Report report : reports) {
      overflowed.addAll(report.overflowed());
      if (reported.add(report.partition())) { // a task may have run twice
        report.cells().forEach((cuboid, count) -> cells.merge(cuboid, count, Long::sum));
      }
    }
    Segment segment = new Segment(FileList.of(files), cells, overflowed);
    long written = files.stream().mapToLong(DataFile::rows).sum();
    if (segment.totalCells() != written) {
      throw SourceError.CUBE_CELLS_LOST
          .with(reported.size(), tasks, segment.totalCells(), written)
          .illegalState();
    }
    return new Segment(
        new FileSet(root, merged.schema(), FileList.EMPTY).rewritten(List.of(), files),
        cells,
        overflowed);
  }

  private Stream<String> dimensionNames() {
    return Arrays.stream(columns).skip(CubeState.FIRST_DIMENSION).limit(lattice.dimensions());
  }

  private Dataset<Row> frame(RDD<InternalRow> cells) {
    return classic().internalCreateDataFrame(cells, FieldIds.strip(merged.schema()), false);
  }

  private org.apache.spark.sql.classic.SparkSession classic() {
    return (org.apache.spark.sql.classic.SparkSession) spark;
  }
}
