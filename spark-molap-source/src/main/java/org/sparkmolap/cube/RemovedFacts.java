package org.sparkmolap.cube;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DoubleType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.Kind;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.refresh.FewRows;
import org.sparkmolap.refresh.Scratch;
import org.sparkmolap.refresh.WantedKeys;
import org.sparkmolap.table.FileSet;

/**
 * Takes facts out of a cube's base cells. Counts and exact sums subtract, and a cell with no fact
 * left goes. A cell is computed again from the table if it has lost its least or greatest value, or
 * a part of a sketch or a floating-point sum.
 *
 * @param removed the cube, bound to the facts that have gone
 * @param table the cube, bound to all facts that there are now
 */
record RemovedFacts(BaseCells base, BoundCube removed, BoundCube table, Scratch scratch) {
  /** Up to so many cells are named to the table's scan, which can then skip the others. */
  private static final int MOST_LISTED = 1000;

  private static final String GONE = "gone";
  private static final String LEFT = "left";
  private static final String DOUBTFUL = "doubtful";

  /**
   * @param cells hold the removed facts too, and may repeat
   */
  Dataset<Row> from(Dataset<Row> cells) {
    Dataset<Row> gone = FileSets.read(base.spark(), scratch.store(base.of(removed, List.of())));
    Dataset<Row> all =
        withKeys(
            cells.withColumn(GONE, lit(false)).union(negated(gone).withColumn(GONE, lit(true))));
    List<String> keys =
        IntStream.range(0, BaseCells.keysOf(table.dimensions()).size())
            .mapToObj(RemovedFacts::key)
            .toList();
    Column[] keyColumns = keys.stream().map(functions::col).toArray(Column[]::new);
    FileSet replaced =
        scratch.store(
            all.groupBy(keyColumns)
                .agg(
                    functions.sum(partial(0)).as(LEFT),
                    functions.bool_or(col(GONE)).and(cannotSubtract()).as(DOUBTFUL))
                .where(col(LEFT).equalTo(0).or(col(DOUBTFUL))));
    if (replaced.isEmpty()) {
      return asCells(all);
    }
    Dataset<Row> verdicts = FileSets.read(base.spark(), replaced);
    Dataset<Row> kept = asCells(new WantedKeys(verdicts.select(keyColumns)).outside(all, keys));
    Dataset<Row> doubtful = verdicts.where(col(LEFT).notEqual(0)).select(keyColumns);
    Optional<List<InternalRow>> listed = FewRows.of(doubtful, MOST_LISTED);
    if (listed.filter(List::isEmpty).isPresent()) {
      return kept;
    }
    Dataset<Row> again = base.of(table, listed.map(this::inOneOf).orElse(List.of()));
    return kept.union(asCells(new WantedKeys(doubtful).within(withKeys(again), keys)));
  }

  private Dataset<Row> negated(Dataset<Row> cells) {
    Dataset<Row> result = cells;
    for (int p = 0; p < table.partials().size(); p++) {
      if (table.partials().get(p).kind() == Partial.Kind.COUNT) {
        result = result.withColumn(nameOfPartial(p), functions.negate(partial(p)));
      }
    }
    return result;
  }

  /** An aggregate over the old and the removed parts of one cell. */
  private Column cannotSubtract() {
    List<Accumulators.Spec> specs =
        Accumulators.Spec.of(
            table, new Signatures(base.spark().sessionState().conf(), table.facts()));
    Column any = lit(false);
    for (int p = 0; p < specs.size(); p++) {
      Accumulators.Spec spec = specs.get(p);
      Column lost = when(col(GONE), partial(p));
      Column held = when(not(col(GONE)), partial(p));
      any =
          any.or(
              switch (spec.kind()) {
                case COUNT -> lit(false);
                case MIN -> functions.min(lost).leq(functions.min(held));
                case MAX -> functions.max(lost).geq(functions.max(held));
                case SKETCH -> lit(true);
                // An exact sum that has overflowed is NULL.
                case SUM ->
                    functions.bool_or(
                        spec.type() instanceof DoubleType
                            ? lost.isNotNull()
                            : partial(p).isNull().and(partial(spec.count()).notEqual(0)));
              });
    }
    return any;
  }

  /** Conditions that every fact of these cells meets. */
  private List<Expression> inOneOf(List<InternalRow> cells) {
    List<Expression> keys = BaseCells.keysOf(table.dimensions());
    return IntStream.range(0, keys.size())
        .filter(k -> !Kind.of(keys.get(k).dataType()).isFloating())
        .mapToObj(k -> FewRows.include(keys.get(k), cells, k))
        .toList();
  }

  private Dataset<Row> withKeys(Dataset<Row> cells) {
    List<Attribute> columns = Seqs.list(cells.queryExecution().analyzed().output());
    List<Expression> keys =
        BaseCells.keysOf(
            columns.subList(
                CubeState.FIRST_DIMENSION, CubeState.FIRST_DIMENSION + table.dimensions().size()));
    Stream<Column> named =
        IntStream.range(0, keys.size())
            .mapToObj(k -> ExpressionUtils.column(keys.get(k)).as(key(k)));
    return cells.select(Stream.concat(Stream.of(col("*")), named).toArray(Column[]::new));
  }

  private Dataset<Row> asCells(Dataset<Row> rows) {
    return rows.select(
        Arrays.stream(base.state().schema().fieldNames())
            .map(functions::col)
            .toArray(Column[]::new));
  }

  private Column partial(int index) {
    return col(nameOfPartial(index));
  }

  private String nameOfPartial(int index) {
    return base.state()
        .schema()
        .fieldNames()[CubeState.FIRST_DIMENSION + table.dimensions().size() + index];
  }

  private static String key(int index) {
    return "key" + index;
  }
}
