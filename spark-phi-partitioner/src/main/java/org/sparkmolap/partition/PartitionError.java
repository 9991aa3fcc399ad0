package org.sparkmolap.partition;

import org.apache.spark.SparkThrowable;

/** The errors of the partitioners. This jar works alone, so it names its conditions by itself. */
enum PartitionError {
  EMPTY_GRID(
      "Cannot make a grid of %s chunks: it would be empty. Give one or more positive sizes."),
  GRID_DIMENSIONS("Cannot make a grid of %s dimensions: it takes from 1 to %s. Give that many."),
  NO_PARTITIONS("Cannot make %s partitions: rows need one. Ask for one or more."),
  NO_KEYS_TO_FIT(
      "Cannot fit a chunk partitioner: there are no keys to learn from. Give at least one."),
  KEY_IS_NO_POINT(
      "Cannot partition key %s: it is not a Point of %s values. Make every key with"
          + " Point.of."),
  CURVE_TOO_LONG(
      "Cannot pack the grid by hilbert: its curve is too long. Use fewer or shorter axes."),
  NO_BUCKETS("Cannot partition into %s buckets: give 1 or more."),
  PARTITIONS_ARE_NO_BUCKETS(
      "Cannot place rows beside an RDD of %s partitions: place it in the %s buckets first."),
  UNHASHABLE_KEY(
      "Cannot hash a key of %s: use a whole number, a String, a LocalDate or a Point of"
          + " them."),
  NO_THREADS("Cannot pack with %s threads: none would run. Use one or more.");

  private final String format;

  PartitionError(String format) {
    this.format = format;
  }

  IllegalArgumentException of(Object... values) {
    return new Refusal("MOLAP_" + name(), format.formatted(values));
  }

  private static final class Refusal extends IllegalArgumentException implements SparkThrowable {
    private static final long serialVersionUID = 1L;

    private final String condition;

    Refusal(String condition, String message) {
      super(message);
      this.condition = condition;
    }

    @Override
    public String getCondition() {
      return condition;
    }

    /** SQL's "invalid parameter value". */
    @Override
    public String getSqlState() {
      return "22023";
    }

    @Override
    public String getDefaultMessageTemplate() {
      return String.valueOf(getMessage());
    }
  }
}
