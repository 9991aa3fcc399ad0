package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;

class SchemaOptionsTest {
  private final TestWarehouse warehouse =
      new TestWarehouse().create("t", "SELECT 1 AS id, array(named_struct('a', 1)) AS s");
  private final Dataset<Row> wider =
      warehouse
          .spark()
          .sql("SELECT 'x' AS note, 2 AS ID, array(named_struct('a', 2, 'b', 3)) AS s");

  @ParameterizedTest
  @ValueSource(strings = {"save", "saveAsTable", "writeTo", "replaceWhere"})
  void mergeSchemaAddsColumnsAndFieldsInTheCommitOfTheRows(String way) throws NoSuchTableException {
    DataFrameWriter<Row> writer =
        wider.write().format("molap").mode("append").option("mergeSchema", "true");
    switch (way) {
      case "save" -> writer.save(warehouse.table("t").folder().toString());
      case "saveAsTable" -> writer.saveAsTable("t");
      case "writeTo" -> wider.writeTo("t").option("mergeSchema", "true").append();
      default -> writer.mode("overwrite").option("replaceWhere", "note = 'x'").saveAsTable("t");
    }
    assertThat(warehouse.column("SELECT to_json(struct(*)) FROM t ORDER BY id"))
        .containsExactly(
            "{\"id\":1,\"s\":[{\"a\":1}]}", "{\"id\":2,\"s\":[{\"a\":2,\"b\":3}],\"note\":\"x\"}");
    assertThat(warehouse.table("t").current().version()).isEqualTo(2);
  }

  @Test
  void aWriteThatFailsAddsNoColumn() {
    assertThatThrownBy(
            () ->
                wider
                    .withColumn("note", functions.expr("string(raise_error('broken'))"))
                    .writeTo("t")
                    .option("mergeSchema", "true")
                    .append())
        .hasMessageContaining("broken");
    assertThatThrownBy(() -> wider.writeTo("t").append()).isInstanceOf(AnalysisException.class);
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void anOverwriteKeepsTheOldColumnsWithMergeSchemaAndDropsThemWithOverwriteSchema()
      throws NoSuchTableException {
    wider
        .drop("s")
        .write()
        .format("molap")
        .mode("overwrite")
        .option("mergeSchema", "true")
        .saveAsTable("t");
    assertThat(warehouse.spark().table("t").columns()).containsExactly("id", "s", "note");
    wider
        .select("note")
        .writeTo("t")
        .option("overwriteSchema", "true")
        .overwrite(functions.lit(true));
    assertThat(warehouse.sql("SELECT * FROM t")).containsExactly(RowFactory.create("x"));
  }
}
