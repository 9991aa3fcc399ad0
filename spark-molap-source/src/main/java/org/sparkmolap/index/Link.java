package org.sparkmolap.index;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.explode;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/**
 * A step as its table stands now.
 *
 * @param first whether it starts the path, so that its owners are the answer and nobody's keys
 */
public record Link(
    Table table, Snapshot snapshot, StructField column, List<StructField> owner, boolean first) {

  /** The type in which levels hold values of a type, so that INT and BIGINT keys meet. */
  public static DataType widened(DataType type) {
    return type instanceof IntegralType ? DataTypes.LongType : type;
  }

  /** A Catalyst value of a type as one of the {@link #widened} type. */
  public static Object widenedValue(Object value, DataType type) {
    return type instanceof IntegralType ? (Object) ((Number) value).longValue() : value;
  }

  /** The type of an array's elements, or else the type itself. */
  public static DataType element(DataType type) {
    return type instanceof ArrayType array ? array.elementType() : type;
  }

  public Step step() {
    return new Step(
        table.name().orElseThrow(), column.name(), owner.stream().map(StructField::name).toList());
  }

  public boolean holdsArrays() {
    return column.dataType() instanceof ArrayType;
  }

  public DataType keyType() {
    return widened(element(column.dataType()));
  }

  @Nullable String order() {
    return KeyOrder.of(keyType()).name();
  }

  public List<DataType> ownerTypes() {
    return owner.stream().map(StructField::dataType).map(t -> first ? t : widened(t)).toList();
  }

  /** The columns of this step's entries, each with its id. */
  public StructType entrySchema() {
    StructType schema = new StructType().add(Level.KEY, keyType());
    for (DataType type : ownerTypes()) {
      schema = schema.add("owner" + schema.size(), type);
    }
    return FieldIds.assign(schema);
  }

  /** The entries of some of the table's files. NULL keys and empty arrays make none. */
  public Dataset<Row> entries(SparkSession spark, FileSet files) {
    List<Column> columns = new ArrayList<>();
    columns.add(holdsArrays() ? explode(named(column)) : named(column));
    owner.forEach(field -> columns.add(named(field)));
    StructType schema = entrySchema();
    return FileSets.read(spark, files)
        .select(columns.toArray(Column[]::new))
        .toDF(schema.fieldNames())
        .where(col(Level.KEY).isNotNull())
        .select(
            Stream.of(schema.fields())
                .map(field -> col(field.name()).cast(field.dataType()).as(field.name()))
                .toArray(Column[]::new));
  }

  private static Column named(StructField field) {
    return col(QuotingUtils.quoteIdentifier(field.name()));
  }
}
