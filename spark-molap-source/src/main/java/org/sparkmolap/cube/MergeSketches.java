package org.sparkmolap.cube;

import java.nio.ByteBuffer;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.aggregate.HyperLogLogPlusPlus;
import org.apache.spark.sql.catalyst.expressions.aggregate.ImperativeAggregate;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Node;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/**
 * Spark's {@code approx_count_distinct}, opened at both ends: it takes stored sketches beside plain
 * values, and gives either its sketch or its estimate. A sketch is Spark's own buffer of
 * HyperLogLog++ registers, so the estimate is exactly Spark's.
 */
public final class MergeSketches extends ImperativeAggregate implements Node {
  private static final long serialVersionUID = 1L;
  private static final int REGISTER_BITS = 6;
  private static final long REGISTER = (1L << REGISTER_BITS) - 1;

  private final double relativeError;
  private final boolean estimates;
  private final int bufferOffset;
  private final int inputOffset;
  private final Expression sketch;
  private final Expression value;
  private final HyperLogLogPlusPlus spark;

  /** For Spark, which copies expressions by reflection. */
  public MergeSketches(
      double relativeError,
      boolean estimates,
      int bufferOffset,
      int inputOffset,
      Expression sketch,
      Expression value) {
    this.relativeError = relativeError;
    this.estimates = estimates;
    this.bufferOffset = bufferOffset;
    this.inputOffset = inputOffset;
    this.sketch = sketch;
    this.value = value;
    this.spark = new HyperLogLogPlusPlus(value, relativeError, bufferOffset, inputOffset);
  }

  static MergeSketches sketchOf(Expression value, double relativeError) {
    Expression none = Expressions.nullOf(DataTypes.BinaryType);
    return new MergeSketches(relativeError, false, 0, 0, none, value);
  }

  static MergeSketches estimateOf(Expression sketch, Expression value, double relativeError) {
    return new MergeSketches(relativeError, true, 0, 0, sketch, value);
  }

  /** The larger of each pair of registers in two words. */
  static long mergeWords(long left, long right) {
    if (left == 0 || right == 0) {
      return left | right;
    }
    long merged = 0;
    for (int shift = 0; shift + REGISTER_BITS <= Long.SIZE; shift += REGISTER_BITS) {
      merged |= Math.max(left & REGISTER << shift, right & REGISTER << shift);
    }
    return merged;
  }

  @Override
  public void initialize(InternalRow buffer) {
    spark.initialize(buffer);
  }

  @Override
  public void update(InternalRow buffer, InternalRow input) {
    spark.update(buffer, input);
    if (sketch.eval(input) instanceof byte[] bytes) {
      ByteBuffer words = ByteBuffer.wrap(bytes);
      for (int at = bufferOffset; words.hasRemaining(); at++) {
        buffer.setLong(at, mergeWords(buffer.getLong(at), words.getLong()));
      }
    }
  }

  @Override
  public void merge(InternalRow buffer, InternalRow input) {
    spark.merge(buffer, input);
  }

  @Override
  public Object eval(InternalRow buffer) {
    if (estimates) {
      return spark.eval(buffer);
    }
    ByteBuffer words = ByteBuffer.allocate(spark.hllppHelper().numWords() * Long.BYTES);
    for (int at = bufferOffset; words.hasRemaining(); at++) {
      words.putLong(buffer.getLong(at));
    }
    return words.array();
  }

  @Override
  public DataType dataType() {
    return estimates ? DataTypes.LongType : DataTypes.BinaryType;
  }

  @Override
  public boolean nullable() {
    return false;
  }

  @Override
  public Option<Literal> defaultResult() {
    return estimates ? spark.defaultResult() : Option.empty();
  }

  @Override
  public StructType aggBufferSchema() {
    return spark.aggBufferSchema();
  }

  @Override
  public Seq<AttributeReference> aggBufferAttributes() {
    return spark.aggBufferAttributes();
  }

  @Override
  public Seq<AttributeReference> inputAggBufferAttributes() {
    return spark.inputAggBufferAttributes();
  }

  @Override
  public int mutableAggBufferOffset() {
    return bufferOffset;
  }

  @Override
  public int inputAggBufferOffset() {
    return inputOffset;
  }

  @Override
  public ImperativeAggregate withNewMutableAggBufferOffset(int offset) {
    return new MergeSketches(relativeError, estimates, offset, inputOffset, sketch, value);
  }

  @Override
  public ImperativeAggregate withNewInputAggBufferOffset(int offset) {
    return new MergeSketches(relativeError, estimates, bufferOffset, offset, sketch, value);
  }

  @Override
  public List<?> arguments() {
    return List.of(relativeError, estimates, bufferOffset, inputOffset);
  }

  @Override
  public List<Expression> childArguments() {
    return List.of(sketch, value);
  }

  @Override
  public Seq<Expression> children() {
    return Seqs.of(sketch, value);
  }

  @Override
  public Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
    return Node.copy(this, Seqs.list(children));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return Node.equal(this, other);
  }

  @Override
  public int hashCode() {
    return super.hashCode();
  }
}
