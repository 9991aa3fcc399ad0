package org.sparkmolap.write;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.objects.AssertNotNull;
import org.apache.spark.sql.catalyst.expressions.package$;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Names;

/**
 * Fits a stream's columns to a table's. Spark does this for a batch write, but hands a sink the
 * stream's rows as they are.
 */
final class StreamColumns {
  private StreamColumns() {}

  /**
   * For each of the table's columns, its value in a row of the stream: matched by name, and cast.
   */
  static List<Expression> toTable(SparkSession spark, StructType stream, StructType table) {
    checkNothingIsLost(stream, table, "");
    checkNoDefaultIsNeeded(stream, table);
    StructType lenient = new StructType();
    for (StructField field : table.fields()) {
      lenient =
          lenient.add(
              field.name(), CharVarcharUtils.replaceCharVarcharWithString(field.dataType()), true);
    }
    Project project =
        (Project)
            spark.createDataFrame(List.<Row>of(), stream).to(lenient).queryExecution().analyzed();
    var input = package$.MODULE$.AttributeSeq(project.child().output());
    List<Expression> columns = new ArrayList<>();
    for (StructField field : table.fields()) {
      Expression column = (Expression) project.projectList().apply(columns.size());
      columns.add(checked(BindReferences.bindReference(column, input, false), field));
    }
    return columns;
  }

  /** {@code Dataset.to} would fill a missing column with NULL. */
  private static void checkNoDefaultIsNeeded(StructType stream, StructType table) {
    for (StructField field : table.fields()) {
      if (field.getCurrentDefaultValue().isDefined()
          && Arrays.stream(stream.fieldNames()).noneMatch(name -> Names.same(name, field.name()))) {
        throw SourceError.STREAM_LACKS_COLUMN
            .with(field.name(), field.getCurrentDefaultValue().get())
            .illegalArgument();
      }
    }
  }

  /** {@code Dataset.to} would silently leave out a column or a field that the table lacks. */
  private static void checkNothingIsLost(DataType stream, DataType table, String prefix) {
    if (stream instanceof StructType given && table instanceof StructType stored) {
      for (StructField field : given.fields()) {
        StructField target =
            Arrays.stream(stored.fields())
                .filter(candidate -> Names.same(candidate.name(), field.name()))
                .findFirst()
                .orElseThrow(
                    () ->
                        SourceError.STREAM_HAS_NEW_COLUMN
                            .with(prefix + field.name(), String.join(", ", stored.fieldNames()))
                            .illegalArgument());
        checkNothingIsLost(field.dataType(), target.dataType(), prefix + field.name() + ".");
      }
    } else if (stream instanceof ArrayType given && table instanceof ArrayType stored) {
      checkNothingIsLost(given.elementType(), stored.elementType(), prefix);
    } else if (stream instanceof MapType given && table instanceof MapType stored) {
      checkNothingIsLost(given.keyType(), stored.keyType(), prefix);
      checkNothingIsLost(given.valueType(), stored.valueType(), prefix);
    }
  }

  private static Expression checked(Expression value, StructField field) {
    DataType declared = CharVarcharUtils.getRawType(field.metadata()).getOrElse(field::dataType);
    Expression fitted =
        CharVarcharUtils.hasCharVarchar(declared)
            ? CharVarcharUtils.stringLengthCheck(value, declared)
            : value;
    return field.nullable() ? fitted : new AssertNotNull(fitted, Seqs.of(field.name()));
  }
}
