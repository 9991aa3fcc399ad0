package org.sparkmolap.format;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one column's values in a container, a file or many files.
 *
 * @param values how many are not NULL
 * @param nulls how many are NULL
 * @param bytes the length of all text or binary values, or what a nested column holds in memory
 * @param lower a {@linkplain SortKeys key} that no value is below, if one is known
 * @param upper a key that no value is above, if one is known
 * @param order the {@linkplain KeyOrder#name name of the order} in which the bounds were taken
 * @param sketch a sketch of the distinct values, if there is one
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ColumnSummary(
    long values,
    long nulls,
    long bytes,
    byte @Nullable [] lower,
    byte @Nullable [] upper,
    @Nullable String order,
    byte @Nullable [] sketch)
    implements Serializable {

  /** Bounds are cut to this length. A shorter one is a value of the column. */
  public static final int BOUND_BYTES = 48;

  /** The summary of rows that are all NULL, or of none. */
  public static ColumnSummary ofNulls(long rows) {
    return new ColumnSummary(0, rows, 0, null, null, null, null);
  }

  /** Whether both bounds are there, and hold in this order. */
  public boolean boundedIn(KeyOrder keyOrder) {
    return lower != null && upper != null && Objects.equals(order, keyOrder.name());
  }

  /** A Catalyst value that no value is below. It may be a truncated string. */
  public Optional<Object> lowerBound(DataType type) {
    return bound(lower, type);
  }

  /** A Catalyst value that no value is above. It may be a truncated and raised string. */
  public Optional<Object> upperBound(DataType type) {
    return bound(upper, type);
  }

  /** Exactly what MIN returns, if the summary tells. */
  public Optional<Object> min(DataType type) {
    return bound(lower, type).filter(value -> isExact(Objects.requireNonNull(lower), value, type));
  }

  /** Exactly what MAX returns, if the summary tells. */
  public Optional<Object> max(DataType type) {
    return bound(upper, type).filter(value -> isExact(Objects.requireNonNull(upper), value, type));
  }

  /** About how many distinct values there are, NULL aside. */
  public OptionalLong distinctCount() {
    if (values == 0) {
      return OptionalLong.of(0);
    }
    return sketch == null
        ? OptionalLong.empty()
        : OptionalLong.of(Math.max(1, Math.min(values, DistinctSketch.estimate(sketch))));
  }

  /** The summary of the rows of both. */
  public ColumnSummary merge(ColumnSummary other, DataType type) {
    if (values == 0 || other.values == 0) {
      ColumnSummary filled = values == 0 ? other : this;
      return new ColumnSummary(
          filled.values,
          nulls + other.nulls,
          bytes + other.bytes,
          filled.lower,
          filled.upper,
          filled.order,
          filled.sketch);
    }
    KeyOrder keyOrder = KeyOrder.of(type);
    boolean bounded = boundedIn(keyOrder) && other.boundedIn(keyOrder);
    return new ColumnSummary(
        values + other.values,
        nulls + other.nulls,
        bytes + other.bytes,
        bounded ? outer(lower, other.lower, keyOrder) : null,
        bounded ? outer(upper, other.upper, keyOrder.reversed()) : null,
        bounded ? order : null,
        sketch == null || other.sketch == null ? null : DistinctSketch.merge(sketch, other.sketch));
  }

  private static byte @Nullable [] outer(
      byte @Nullable [] left, byte @Nullable [] right, Comparator<byte[]> order) {
    return order.compare(left, right) <= 0 ? left : right;
  }

  private Optional<Object> bound(byte @Nullable [] key, DataType type) {
    return key != null && boundedIn(KeyOrder.of(type))
        ? Optional.of(SortKeys.value(key, type))
        : Optional.empty();
  }

  private static boolean isExact(byte[] key, Object value, DataType type) {
    // Among values that are equal but not the same, MIN and MAX return the first that they meet.
    boolean eitherZero = Kind.of(type).isFloating() && ((Number) value).doubleValue() == 0;
    return key.length < BOUND_BYTES && KeyOrder.of(type).isBinary() && !eitherZero;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof ColumnSummary that && Arrays.deepEquals(parts(), that.parts());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(parts());
  }

  private @Nullable Object[] parts() {
    return new @Nullable Object[] {values, nulls, bytes, lower, upper, order, sketch};
  }
}
