package org.sparkmolap.load;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/** The Parquet files of one table. Folders that are named as year=2024 become columns. */
record ParquetTable(SparkSession spark, TableFiles table, Consumer<String> notes) {
  /**
   * @param expected the columns of the table that the rows will join
   */
  Dataset<Row> read(ReadOptions options, StructType expected) {
    if (table.isOneFile() && FolderWalk.HIDDEN.matcher(table.root.getName()).matches()) {
      throw new LoadException(
          table.root, "Spark skips Parquet files whose names start with '_' or '.'. Rename it.");
    }
    notes.accept("Parquet");
    Dataset<Row> rows = read(spark.read().option("mergeSchema", true));
    Map<String, Set<String>> folders = table.folderValues();
    StructType schema = new StructType();
    for (StructField field : rows.schema().fields()) {
      Set<String> texts = folders.get(field.name());
      boolean asText =
          texts != null
              && (options.expectedType(field.name(), field.name(), expected) instanceof StringType
                  || !keepsApart(field, texts));
      schema = asText ? schema.add(field.name(), DataTypes.StringType) : schema.add(field);
    }
    return schema.equals(rows.schema()) ? rows : read(spark.read().schema(schema));
  }

  private Dataset<Row> read(DataFrameReader reader) {
    if (!table.isOneFile()) {
      reader.option("basePath", table.root.toString());
    }
    return reader.parquet(
        table.files.stream().map(TableReader::withoutGlobs).toArray(String[]::new));
  }

  /** Whether the type that Spark guessed from the folders' names gives each a value of its own. */
  private boolean keepsApart(StructField column, Set<String> texts) {
    Map<String, String> byValue = new HashMap<>();
    String changed = null;
    for (String text : texts) {
      if (text.equals(ExternalCatalogUtils.DEFAULT_PARTITION_NAME())) {
        continue;
      }
      Expression typed = cast(Literal.create(text, DataTypes.StringType), column.dataType());
      String value = String.valueOf(cast(typed, DataTypes.StringType).eval(null));
      String other = byValue.put(value, text);
      if (other != null) {
        notes.accept(
            "%s is kept as text: the folders '%s' and '%s' would become one value"
                .formatted(column.name(), other, text));
        return false;
      }
      if (changed == null && !value.equals(text)) {
        changed = "'" + text + "' is read as " + value;
      }
    }
    if (changed != null) {
      notes.accept(
          "%s: the folder %s (--text keeps a column as it is written)"
              .formatted(column.name(), changed));
    }
    return true;
  }

  private Expression cast(Expression value, DataType type) {
    String zone = spark.conf().get("spark.sql.session.timeZone");
    return new Cast(value, type, Option.apply(zone), EvalMode.TRY());
  }
}
