package org.sparkmolap.read;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.SQLUserDefinedType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.QueryAssert;

/** The types that {@link RandomScanTest} does not draw. */
class TypesTest {
  private final TestWarehouse warehouse = new TestWarehouse();

  @SQLUserDefinedType(udt = PointType.class)
  public record Point(int x, double y) implements Serializable {}

  public static final class PointType extends UserDefinedType<Point> {
    @Override
    public DataType sqlType() {
      return StructType.fromDDL("x INT, y DOUBLE");
    }

    @Override
    public Object serialize(Point point) {
      return new GenericInternalRow(new Object[] {point.x(), point.y()});
    }

    @Override
    public Point deserialize(Object stored) {
      return new Point(((InternalRow) stored).getInt(0), ((InternalRow) stored).getDouble(1));
    }

    @Override
    public Class<Point> userClass() {
      return Point.class;
    }
  }

  @Test
  void charColumnsArePaddedAndStillSkip() {
    String columns = "(id BIGINT, c CHAR(4), v VARCHAR(6))";
    String rows =
        "SELECT id, nullif(string(int(id / 20)), '7'), left(md5(string(id)), 6) FROM range(3000)";
    warehouse.sql(
        "CREATE TABLE chars "
            + columns
            + " USING molap TBLPROPERTIES ('dimensions' = 'c', 'container-size' = '1k')");
    warehouse.sql("INSERT INTO chars " + rows);
    warehouse.stock().sql("CREATE TABLE chars " + columns + " USING parquet");
    try {
      warehouse.stock().sql("INSERT INTO chars " + rows);
      for (String filter : List.of("c = '12'", "c IN ('3 ', '99')", "c IS NULL")) {
        QueryAssert query =
            warehouse.assertThatQuery("SELECT * FROM chars WHERE " + filter).matchesStockSpark();
        assertThat(query.answer()).isNotEmpty();
        assertThat(query.metric("containersSkipped"))
            .isGreaterThan(2 * query.metric("containersRead"));
      }
      warehouse
          .assertThatQuery("SELECT * FROM chars WHERE c != '12' AND c < '2' AND v > 'c'")
          .matchesStockSpark();
      warehouse.assertThatQuery("SELECT min(c), max(v) FROM chars").matchesStockSpark();
      warehouse
          .assertThatQuery("SELECT max(v) FROM chars")
          .matchesStockSpark()
          .hasNoNode("BatchScan");
    } finally {
      warehouse.stock().sql("DROP TABLE chars");
    }
  }

  @Test
  void timesVoidsAndEmptyStructsComeBack() {
    warehouse
        .set("spark.sql.timeType.enabled", "true")
        .create(
            "t",
            "SELECT id, make_time(int(id), 59, 59.999999) AS at, array(NULL) AS voids,"
                + " if(id = 1, NULL, struct()) AS nothing FROM range(24)");

    warehouse.assertThatQuery("SELECT * FROM t WHERE at < TIME '03:00:00'").matchesStockSpark();
  }

  @Test
  void userDefinedTypesComeBack() {
    StructType schema = new StructType().add("id", "INT").add("p", new PointType());
    List<Row> rows = List.of(RowFactory.create(1, new Point(2, -0.0)), RowFactory.create(2, null));
    Function<SparkSession, Dataset<Row>> frame = spark -> spark.createDataFrame(rows, schema);
    warehouse.create("t", frame);

    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
    warehouse.assertThatQuery("SELECT id FROM t WHERE p IS NOT NULL").matchesStockSpark();
  }

  @Test
  void fieldsInsideArraysAndMapsArePruned() {
    warehouse.create(
        "t",
        "SELECT array(named_struct('N', id, 'pad', md5(string(id)))) AS a,"
            + " map('k', named_struct('pad', md5(string(-id)), 'n', id)) AS m FROM range(3000)");

    QueryAssert query =
        warehouse.assertThatQuery("SELECT a.n, m['k'].N FROM t").matchesStockSpark();

    assertThat(query.metric("bytesRead")).isLessThan(warehouse.table("t").current().bytes() / 10);
  }
}
