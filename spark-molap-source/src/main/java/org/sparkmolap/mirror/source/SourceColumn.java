package org.sparkmolap.mirror.source;

import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;

/**
 * A column of a source.
 *
 * @param identity a file gives the same values for columns with the same one, whatever their names
 */
public record SourceColumn(String name, DataType type, String identity) {
  /** The identity is made of the type and some further facts. */
  static SourceColumn of(StructField field, Object... facts) {
    DataType type = CharVarcharUtils.replaceCharVarcharWithString(field.dataType());
    return new SourceColumn(
        field.name(),
        type,
        Fingerprints.text(Stream.concat(Stream.of(type.json()), Stream.of(facts)).toList()));
  }
}
