package org.sparkmolap.read;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.RandomData;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.format.file.TestFile;
import org.sparkmolap.format.file.WrittenFile;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.TestTables;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.testing.TestSpark;
import scala.Option;

class RandomScanTest {
  /** With no Spark job for each filter, so that thousands run in seconds. */
  @Test
  void theScanKeepsExactlyTheRowsForWhichCatalystFindsAFilterTrue() throws IOException {
    SparkSession spark = TestSpark.stock();
    int cases = 0;
    int enforced = 0;
    int skipping = 0;
    for (int seed : RandomData.seeds(60).toArray()) {
      RandomData random = new RandomData(seed);
      StructType schema = random.schema();
      List<InternalRow> rows = random.rows(schema, random.pick(List.of(0, 3, 100, 100, 400)));
      FileSet files = write(FieldIds.assign(schema), rows, random);
      RandomFilters filters = new RandomFilters(random, attributes(schema), rows);
      for (int round = 0; round < 30; round++, cases++) {
        Expression filter = filters.next();
        Expression bound = filters.bind(filter);
        List<Integer> expected =
            rows.stream()
                .filter(row -> Boolean.TRUE.equals(bound.eval(row)))
                .map(row -> row.getInt(0))
                .toList();

        StructType wanted = random.oneIn(2) ? schema : new StructType().add(schema.apply(0));
        ContainerScan scan =
            ContainerScan.of(spark, ScanSettings.of(spark), files, wanted, List.of(filter));

        List<Integer> found = new ArrayList<>();
        try (ContainerReader reader =
            scan.open(
                files.files().stream().filter(scan::mayMatch).map(FileSlice::whole).toList())) {
          while (reader.next()) {
            reader.get().rowIterator().forEachRemaining(row -> found.add(row.getInt(0)));
          }
          skipping += reader.metric(ScanMetric.CONTAINERS_READ) < files.containers() ? 1 : 0;
        }

        if (ScanSettings.of(spark).enforces(files.schema(), filter)) {
          enforced++;
        } else {
          found.retainAll(expected);
        }
        assertThat(found)
            .as(() -> "seed " + seed + ": " + filter + " on " + schema)
            .isEqualTo(expected);
      }
    }
    assertThat(enforced).isGreaterThan(cases * 3 / 4);
    assertThat(skipping).isGreaterThan(cases / 4);
  }

  @Test
  void tablesAnswerAsStockSparkDoes() {
    TestWarehouse warehouse =
        new TestWarehouse().set("spark.sql.session.timeZone", "Asia/Kathmandu");
    for (int seed : RandomData.seeds(5).toArray()) {
      RandomData random = new RandomData(-1 - seed);
      StructType schema = random.schema();
      List<Attribute> attributes = attributes(schema);
      List<InternalRow> rows = random.rows(schema, seed % 10 == 4 ? 0 : 600);
      warehouse.create("t", spark -> frame(spark, attributes, rows), "container-size", "4k");
      RandomFilters filters = new RandomFilters(random, attributes, rows);

      assertSameRows(warehouse, seed, table -> table);
      for (int round = 0; round < 3; round++) {
        Expression filter = filters.next();
        Expression field = random.pick(filters.fields());
        assertSameRows(
            warehouse,
            seed,
            table ->
                table.where(column(filter, table)).select(table.col("id"), column(field, table)));
      }
      Expression field = random.pick(filters.fields());
      if (StorableTypes.isOrdered(field.dataType())) {
        Row expected = extremes(warehouse.stock().table("t"), field);
        Row found = extremes(warehouse.spark().table("t"), field);
        assertThat(found).as("seed %d", seed).isEqualTo(expected);
      }
    }
  }

  /** Hashes, which are the same for equal values and need no conversion to Java's types. */
  private static Row extremes(Dataset<Row> table, Expression field) {
    Column column = column(field, table);
    return table
        .agg(
            functions.count(column),
            functions.xxhash64(functions.min(column)),
            functions.xxhash64(functions.max(column)))
        .head();
  }

  /** Compares Catalyst's rows bit for bit: Java's types do not hold every date and interval. */
  private static void assertSameRows(
      TestWarehouse warehouse, int seed, Function<Dataset<Row>, Dataset<Row>> query) {
    Dataset<Row> found = query.apply(warehouse.spark().table("t"));
    assertThat(exactRows(found))
        .as(() -> "seed " + seed + "\n" + found.queryExecution())
        .isEqualTo(exactRows(query.apply(warehouse.stock().table("t"))));
  }

  private static List<UnsafeRow> exactRows(Dataset<Row> query) {
    UnsafeProjection projection = UnsafeProjection.create(query.schema());
    return Arrays.stream(query.queryExecution().executedPlan().executeCollect())
        .map(row -> projection.apply(row).copy())
        .sorted(Comparator.comparingInt(row -> row.getInt(0)))
        .toList();
  }

  /** An expression over the attributes of the same names in a table. */
  private static Column column(Expression expression, Dataset<Row> table) {
    return ExpressionUtils.column(
        rebind(expression, Seqs.list(table.queryExecution().analyzed().output())));
  }

  private static Expression rebind(Expression expression, List<Attribute> output) {
    return expression instanceof AttributeReference named
        ? output.stream()
            .filter(column -> column.name().equals(named.name()))
            .findFirst()
            .orElseThrow()
        : expression.mapChildren(child -> rebind(child, output));
  }

  private static List<Attribute> attributes(StructType schema) {
    return Seqs.list(DataTypeUtils.toAttributes(schema));
  }

  private static Dataset<Row> frame(
      SparkSession spark, List<Attribute> attributes, List<InternalRow> rows) {
    return org.apache.spark.sql.classic.Dataset.ofRows(
        (org.apache.spark.sql.classic.SparkSession) spark,
        new LocalRelation(Seqs.from(attributes), Seqs.from(rows), false, Option.empty()));
  }

  private static FileSet write(StructType schema, List<InternalRow> rows, RandomData random)
      throws IOException {
    int containerRows = random.pick(List.of(2, 15, 100));
    int middle = random.below(rows.size() + 1);
    List<DataFile> files = new ArrayList<>();
    TestFile file = null;
    for (List<InternalRow> part :
        List.of(rows.subList(0, middle), rows.subList(middle, rows.size()))) {
      file = TestFile.write(schema, part, row -> random.oneIn(containerRows));
      WrittenFile written = file.written();
      files.add(
          new DataFile(
              file.path().getName(),
              written.rows(),
              written.bytes(),
              written.containers(),
              DataFile.NO_BUCKET,
              written.tail(),
              written.summaries()));
    }
    return new FileSet(
        TestTables.at(file.path().getParent().toString()).location(), schema, FileList.of(files));
  }
}
