package org.sparkmolap.aggregate.batch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.vector.LongColumn;

/** Evaluates terms on a stretch of a batch's rows. Equal terms are evaluated once. */
final class Terms {
  /** The buffers of a few terms stay in the processor's first cache. */
  static final int STRETCH = 256;

  /** Allows for the rounding of the doubles in which bounds are worked out. */
  private static final double MARGIN = 1.001;

  /** A term, and its values in the current stretch. */
  static final class Buffer {
    final long[] values = new long[STRETCH];

    /** No value of the current batch has a larger magnitude. Infinite if nothing is known. */
    double bound;

    private final Term term;
    private final Buffer left;
    private final Buffer right;

    private Buffer(Term term, @Nullable Buffer left, @Nullable Buffer right) {
      this.term = term;
      this.left = left == null ? this : left;
      this.right = right == null ? this : right;
    }
  }

  private final Map<Term, Buffer> byTerm = new HashMap<>();
  private final List<Buffer> operandsFirst = new ArrayList<>();

  Buffer add(Term term) {
    Buffer buffer = byTerm.get(term);
    if (buffer != null) {
      return buffer;
    }
    if (term instanceof Term.Total total) {
      buffer = new Buffer(term, add(total.left()), add(total.right()));
    } else if (term instanceof Term.Product product) {
      buffer = new Buffer(term, add(product.left()), add(product.right()));
    } else {
      buffer = new Buffer(term, null, null);
    }
    if (term instanceof Term.Constant constant) {
      Arrays.fill(buffer.values, constant.value());
      buffer.bound = Math.abs((double) constant.value());
    }
    byTerm.put(term, buffer);
    operandsFirst.add(buffer);
    return buffer;
  }

  /** Works out the bounds. True if they prove that no operation overflows for any row. */
  boolean areExactFor(ColumnarBatch batch) {
    for (Buffer buffer : operandsFirst) {
      double limit = Double.POSITIVE_INFINITY;
      if (buffer.term instanceof Term.Column column) {
        buffer.bound =
            batch.column(column.ordinal()) instanceof LongColumn vector
                ? bound(vector.values(), batch.numRows())
                : Double.POSITIVE_INFINITY;
      } else if (buffer.term instanceof Term.Total total) {
        buffer.bound =
            buffer.left.bound * (double) total.leftFactor()
                + buffer.right.bound * Math.abs((double) total.rightFactor());
        limit = total.limit();
      } else if (buffer.term instanceof Term.Product product) {
        buffer.bound = buffer.left.bound * buffer.right.bound;
        limit = product.limit();
      }
      if (buffer.bound * MARGIN >= limit) {
        return false;
      }
    }
    return true;
  }

  /** The values of NULLs are those that zeros would give. */
  void evaluate(ColumnarBatch batch, int from, int count) {
    for (Buffer buffer : operandsFirst) {
      if (buffer.term instanceof Term.Column column) {
        long[] values = ((LongColumn) batch.column(column.ordinal())).values();
        System.arraycopy(values, from, buffer.values, 0, count);
      } else if (buffer.term instanceof Term.Total total) {
        total(
            buffer.left.values,
            total.leftFactor(),
            buffer.right.values,
            total.rightFactor(),
            buffer.values);
      } else if (buffer.term instanceof Term.Product) {
        multiply(buffer.left.values, buffer.right.values, buffer.values);
      }
    }
  }

  private static double bound(long[] values, int count) {
    long bits = 0;
    for (int i = 0; i < count; i++) {
      bits |= values[i] ^ (values[i] >> 63);
    }
    return (double) bits + 1;
  }

  private static void total(
      long[] left, long leftFactor, long[] right, long rightFactor, long[] out) {
    for (int i = 0; i < STRETCH; i++) {
      out[i] = left[i] * leftFactor + right[i] * rightFactor;
    }
  }

  private static void multiply(long[] left, long[] right, long[] out) {
    for (int i = 0; i < STRETCH; i++) {
      out[i] = left[i] * right[i];
    }
  }
}
