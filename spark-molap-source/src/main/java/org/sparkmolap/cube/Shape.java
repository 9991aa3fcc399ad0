package org.sparkmolap.cube;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.table.FileSet;

/**
 * How large a cube is, as far as can be told before it is built. Where these numbers are right,
 * what follows from them is an upper bound.
 *
 * @param values how many each dimension has, NULL among them
 */
record Shape(double baseCells, double[] values) {
  /** What the files' summaries tell without reading a row. An expression makes this loose. */
  static Shape fromSummaries(List<Expression> dimensions, FileSet facts, CubeState merged) {
    int base = merged.definition().lattice().base();
    double[] values = new double[dimensions.size()];
    for (int d = 0; d < values.length; d++) {
      double product = 1;
      for (Attribute column : Seqs.list(dimensions.get(d).references().toSeq())) {
        product *= distinctValues(facts, facts.schema().apply(column.name()));
      }
      values[d] =
          Math.min(product, (double) facts.rows())
              + merged.cellsOf(merged.smallestCovering(1 << d));
    }
    return new Shape((double) facts.rows() + merged.cellsOf(base), values);
  }

  /**
   * Counts the values of rows that hold just the dimensions, in one pass and with no large shuffle.
   */
  static Shape survey(Dataset<Row> rows) {
    Column[] columns = Arrays.stream(rows.columns()).map(rows::col).toArray(Column[]::new);
    // A hash skips NULL, so without the flags (NULL, 1) and (1, NULL) would be one cell.
    Column cell =
        functions.xxhash64(
            Arrays.stream(columns).flatMap(c -> Stream.of(c, c.isNull())).toArray(Column[]::new));
    Row counts =
        rows.agg(
                functions.approx_count_distinct(cell),
                Arrays.stream(columns).map(functions::approx_count_distinct).toArray(Column[]::new))
            .head();
    return new Shape(
        (double) counts.getLong(0),
        IntStream.range(0, columns.length).mapToDouble(d -> counts.getLong(d + 1) + 1.0).toArray());
  }

  double cellsOf(int cuboid) {
    double product = 1;
    for (int rest = cuboid; rest != 0; rest &= rest - 1) {
      product *= values[Integer.numberOfTrailingZeros(rest)];
    }
    return Math.min(product, baseCells);
  }

  double cells(IntStream cuboids) {
    return cuboids.mapToDouble(this::cellsOf).sum();
  }

  /** NULL included. */
  private static double distinctValues(FileSet facts, StructField column) {
    ColumnSummary summary = facts.summary(column);
    return summary.distinctCount().orElse(facts.rows()) + (summary.nulls() == 0 ? 0.0 : 1.0);
  }
}
