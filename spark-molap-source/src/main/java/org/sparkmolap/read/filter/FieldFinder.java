package org.sparkmolap.read.filter;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.Kind;

/** Finds the stored field behind an operand of a filter. */
record FieldFinder(StructType schema) {

  /** The field whose keys are those of an expression's values. */
  Optional<StructField> ordered(Expression column) {
    DataType type = column.dataType();
    if (column instanceof Cast cast
        && type instanceof IntegralType
        && cast.child().dataType() instanceof IntegralType narrow
        && narrow.defaultSize() <= type.defaultSize()) {
      return ordered(cast.child());
    }
    return field(column)
        .filter(
            field -> !(type instanceof UserDefinedType) && Kind.of(field.dataType()).isOrdered())
        .filter(field -> field.dataType().equals(type) || sameText(field.dataType(), type));
  }

  /** CHAR and VARCHAR are read as strings. */
  private static boolean sameText(DataType stored, DataType read) {
    return stored instanceof StringType
        && read instanceof StringType
        && KeyOrder.of(stored).equals(KeyOrder.of(read));
  }

  /** The field that an expression names: a column, or a field reached through structs. */
  Optional<StructField> field(Expression column) {
    List<String> path = new ArrayList<>();
    Expression at = column;
    while (at instanceof GetStructField get) {
      path.add(get.childSchema().fields()[get.ordinal()].name());
      at = get.child();
    }
    if (!(at instanceof AttributeReference attribute)) {
      return Optional.empty();
    }
    path.add(attribute.name());
    Collections.reverse(path);
    return ScanColumns.find(schema, path);
  }
}
