package org.sparkmolap.table;

import java.util.List;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;

/**
 * What a mirror holds of its source. It is part of the table's definition, so one commit changes it
 * with the rows.
 *
 * @param source the name under which a refresh finds the source
 * @param place where the source lies, by which a query finds the mirror
 * @param identity tells the source from another that lay there, and from itself under settings that
 *     would give other rows
 * @param version the source's own name for the state that is held, if it has one
 * @param columns for each of the mirror's columns, in their order, what tells it from every other
 *     of the source
 * @param files a key and a fingerprint of each source file, as pairs of big-endian longs in Base64
 */
public record Mirrored(
    String source,
    String format,
    String place,
    String identity,
    @Nullable String version,
    List<String> columns,
    String files) {
  /** Data files have, under this id, the key of the source file that each row came from. */
  private static final int ORIGIN_ID = (1 << 30) - 1;

  /** That field, under a name that none of these columns has. */
  public static StructField origin(StructType columns) {
    return FieldIds.field(
        Names.unusedPrefix("_molap_", columns) + "origin", DataTypes.LongType, true, ORIGIN_ID);
  }

  /** The error for anything but a refresh that would change the mirror's rows or columns. */
  public UnsupportedOperationException refusal(Table mirror) {
    return SourceError.WRITE_TO_A_MIRROR.with(mirror, source).unsupported();
  }
}
