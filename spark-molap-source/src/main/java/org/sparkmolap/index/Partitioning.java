package org.sparkmolap.index;

import java.io.Serializable;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Pmod;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.sparkmolap.error.SourceError;
import scala.Option;

/** Says which partition of a level holds a key. */
public record Partitioning(Hash hash, int partitions) implements Serializable {
  /** Each partition is at least one file, and every commit of an index lists all its files. */
  private static final int MAX_PARTITIONS = 4096;

  private static final int MIN_DEFAULT_PARTITIONS = 4;

  /** A look-up reads the container list of each file that it opens, so files stay this small. */
  private static final long ROWS_PER_PARTITION = 2_000_000;

  static int defaultPartitions(long rows) {
    long needed = (rows + ROWS_PER_PARTITION - 1) / ROWS_PER_PARTITION;
    return (int) Math.min(MAX_PARTITIONS, Math.max(MIN_DEFAULT_PARTITIONS, needed));
  }

  static void checkPartitions(int partitions, String action) {
    if (partitions < 1 || partitions > MAX_PARTITIONS) {
      throw SourceError.INVALID_PARTITIONS
          .with(action, partitions, MAX_PARTITIONS)
          .illegalArgument();
    }
  }

  /** This, or the same count by murmur3 if the hash cannot take such keys. */
  Partitioning suitedTo(DataType keyType) {
    return hash.accepts(keyType) ? this : new Partitioning(Hash.MURMUR3, partitions);
  }

  /** The partition as an INT. Writes and look-ups both evaluate this one expression. */
  public Expression of(Expression key) {
    Expression hashed = cast(hash.of(key), DataTypes.LongType);
    return cast(
        new Pmod(hashed, new Literal((long) partitions, DataTypes.LongType)),
        DataTypes.IntegerType);
  }

  /** A cast that needs no time zone: between integers, or of a type to itself. */
  public static Expression cast(Expression value, DataType type) {
    return value.dataType().equals(type) ? value : new Cast(value, type, Option.empty());
  }

  @Override
  public String toString() {
    return partitions + " partitions by " + hash;
  }
}
