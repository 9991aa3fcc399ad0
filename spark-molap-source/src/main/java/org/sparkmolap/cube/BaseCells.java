package org.sparkmolap.cube;

import static org.apache.spark.sql.functions.col;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.StringType;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.storage.Location;

/** Reduces facts to the cells of the base cuboid, under the names of a cube's stored columns. */
record BaseCells(SparkSession spark, CubeState state) {
  /** Of the facts to which the cube is bound, as far as they meet some conditions. */
  Dataset<Row> of(BoundCube cube, List<Expression> conditions) {
    String[] columns = state.schema().fieldNames();
    List<Expression> keys = new ArrayList<>();
    List<Expression> cell =
        new ArrayList<>(List.of(Expressions.literal(state.definition().lattice().base())));
    cube.dimensions().forEach(dimension -> cell.add(groupExactly(dimension, keys)));
    cube.partials().forEach(partial -> cell.add(partial.fromFacts()));
    Column[] named =
        IntStream.range(0, columns.length)
            .mapToObj(c -> ExpressionUtils.column(cell.get(c)).as(columns[c]))
            .toArray(Column[]::new);
    return rows(Conjuncts.filter(conditions, cube.facts()))
        .groupBy(
            IntStream.range(0, keys.size())
                .mapToObj(k -> ExpressionUtils.column(keys.get(k)).as("key" + k))
                .toArray(Column[]::new))
        .agg(named[0], Arrays.copyOfRange(named, 1, named.length))
        .select(Arrays.stream(columns).map(functions::col).toArray(Column[]::new));
  }

  /** Those of the state's segments. One cell may come from each. */
  Dataset<Row> stored(Location root) {
    return FileSets.read(spark, state.files(root))
        .where(
            col(state.schema().fieldNames()[CubeState.CUBOID])
                .equalTo(state.definition().lattice().base()));
  }

  Dataset<Row> rows(LogicalPlan plan) {
    return org.apache.spark.sql.classic.Dataset.ofRows(
        (org.apache.spark.sql.classic.SparkSession) spark, plan);
  }

  /** Values that are all equal for two rows just if those lie in one cell. */
  static List<Expression> keysOf(List<? extends Expression> dimensions) {
    List<Expression> keys = new ArrayList<>();
    dimensions.forEach(dimension -> groupExactly(dimension, keys));
    return keys;
  }

  /**
   * Adds the grouping keys for a dimension, and returns its value in a group. GROUP BY alone would
   * merge 0.0 with -0.0, and 'a' with 'A' under some collations, but a query's filter can tell them
   * apart.
   */
  private static Expression groupExactly(Expression dimension, List<Expression> keys) {
    DataType type = dimension.dataType();
    Expression key =
        type instanceof StringType
            ? Expressions.convert(dimension, DataTypes.StringType)
            : dimension;
    keys.add(key);
    if (type instanceof DoubleType || type instanceof FloatType) {
      Expression negativeZero =
          new And(
              new EqualTo(dimension, Expressions.convert(Expressions.literal(0.0), type)),
              new EqualTo(
                  Expressions.convert(dimension, DataTypes.StringType),
                  Expressions.literal("-0.0")));
      keys.add(negativeZero);
      return new If(negativeZero, Expressions.convert(Expressions.literal(-0.0), type), dimension);
    }
    return Expressions.convert(key, type);
  }
}
