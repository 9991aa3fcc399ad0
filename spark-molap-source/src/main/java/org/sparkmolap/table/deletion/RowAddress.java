package org.sparkmolap.table.deletion;

import com.google.common.hash.Hashing;
import java.nio.charset.StandardCharsets;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.Names;

/**
 * Two columns that a scan can return beside the stored ones, and that tell a row from every other:
 * a hash of its file's path, and its position in that file. Numbers pass through joins and shuffles
 * far faster than a path would.
 */
public record RowAddress(String file, String position) {
  public static final int FILE_ID = Integer.MAX_VALUE - 1;
  public static final int POSITION_ID = Integer.MAX_VALUE;

  /** Under names that none of these columns has. */
  public static RowAddress beside(StructType columns) {
    String prefix = Names.unusedPrefix("_molap_", columns);
    return new RowAddress(prefix + "file", prefix + "position");
  }

  /** The columns, and then these two, each with its id. */
  public static StructType appendTo(StructType columns) {
    RowAddress names = beside(columns);
    return columns
        .add(FieldIds.field(names.file, DataTypes.LongType, false, FILE_ID))
        .add(FieldIds.field(names.position, DataTypes.LongType, false, POSITION_ID));
  }

  public static long keyOf(String path) {
    return Hashing.farmHashFingerprint64().hashString(path, StandardCharsets.UTF_8).asLong();
  }
}
