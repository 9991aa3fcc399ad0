package org.sparkmolap.index;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.CollationKey;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Murmur3Hash;
import org.apache.spark.sql.catalyst.expressions.ShiftRight;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.LongType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.table.Names;

/** The functions that spread a level's keys. Stored indexes rely on each staying as it is. */
enum Hash {
  MURMUR3("murmur3"),
  MOD("mod"),
  HALF_MOD("half-mod");

  private static final int SEED = 42;

  private final String label;

  Hash(String label) {
    this.label = label;
  }

  static Hash parse(String label, String action) {
    return Arrays.stream(values())
        .filter(hash -> hash.label.equalsIgnoreCase(label.strip()))
        .findAny()
        .orElseThrow(
            () ->
                SourceError.NO_SUCH_HASH
                    .with(action, label, Names.choices("hash functions", List.of(values())))
                    .illegalArgument());
  }

  /** Levels hold integer keys of every width as BIGINT. */
  boolean accepts(DataType keyType) {
    return this == MURMUR3 || keyType instanceof LongType;
  }

  /** An integer that is the same for keys that Spark holds equal. */
  Expression of(Expression key) {
    return switch (this) {
      case MURMUR3 ->
          new Murmur3Hash(
              Seqs.of(KeyOrder.of(key.dataType()).isBinary() ? key : new CollationKey(key)), SEED);
      case MOD -> key;
      case HALF_MOD -> new ShiftRight(key, new Literal(1, DataTypes.IntegerType));
    };
  }

  @Override
  public String toString() {
    return label;
  }
}
