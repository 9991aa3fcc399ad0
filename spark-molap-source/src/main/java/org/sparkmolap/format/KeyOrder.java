package org.sparkmolap.format;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import org.apache.spark.sql.catalyst.util.CollationFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** The order of a type's {@link SortKeys}: that of unsigned bytes, or of a string's collation. */
public record KeyOrder(int collationId) implements Comparator<byte[]>, Serializable {
  private static final int BINARY = CollationFactory.UTF8_BINARY_COLLATION_ID;

  public static KeyOrder of(DataType type) {
    return new KeyOrder(
        Kind.storedType(type) instanceof StringType string ? string.collationId() : BINARY);
  }

  public boolean isBinary() {
    return collationId == BINARY;
  }

  /**
   * The collation and its version, or null for the binary order. Bounds are stored with it, and are
   * ignored once it differs, because a new release of ICU may sort differently.
   */
  public @Nullable String name() {
    if (isBinary()) {
      return null;
    }
    CollationFactory.Collation collation = CollationFactory.fetchCollation(collationId);
    return collation.collationName + "@" + collation.version;
  }

  @Override
  public int compare(byte[] left, byte[] right) {
    return compare(left, 0, left.length, right, 0, right.length);
  }

  public int compare(
      byte[] left, int leftFrom, int leftTo, byte[] right, int rightFrom, int rightTo) {
    if (isBinary()) {
      return Arrays.compareUnsigned(left, leftFrom, leftTo, right, rightFrom, rightTo);
    }
    return UTF8String.fromBytes(left, leftFrom, leftTo - leftFrom)
        .semanticCompare(UTF8String.fromBytes(right, rightFrom, rightTo - rightFrom), collationId);
  }
}
