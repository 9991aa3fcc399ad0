package org.sparkmolap.cube;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DoubleType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.cube.array.CellState;

/** All partials of a cell, laid out one after the other as the state of the array's cells. */
final class Accumulators implements CellState {
  /**
   * What a task needs to know of a {@link Partial}.
   *
   * @param count for a sum, the index of its count among the partials
   */
  record Spec(Partial.Kind kind, DataType type, double relativeError, int count)
      implements Serializable {

    static List<Spec> of(BoundCube cube, Signatures signatures) {
      List<Optional<String>> all =
          cube.partials().stream().map(p -> p.signature(signatures)).toList();
      return cube.partials().stream()
          .map(
              partial ->
                  new Spec(
                      partial.kind(),
                      partial.type(),
                      partial.relativeError(),
                      all.indexOf(Partial.count(partial.argument()).signature(signatures))))
          .toList();
    }
  }

  private final Accumulator[] parts;
  private final int words;

  Accumulators(List<Spec> specs, int firstColumn, LongConsumer memory) {
    parts = new Accumulator[specs.size()];
    int offset = 0;
    for (int p = 0; p < parts.length; p++) {
      Spec spec = specs.get(p);
      int column = firstColumn + p;
      parts[p] =
          switch (spec.kind()) {
            case COUNT -> new Accumulator.Counter(column, offset);
            case SUM -> {
              Accumulator.Counter count = (Accumulator.Counter) parts[spec.count()];
              yield spec.type() instanceof DoubleType
                  ? new Accumulator.FloatingSum(column, offset, count)
                  : new ExactSum(column, offset, spec.type(), count);
            }
            case MIN, MAX ->
                new Accumulator.Extreme(
                    column, offset, spec.type(), spec.kind() == Partial.Kind.MIN, memory);
            case SKETCH -> new Accumulator.Sketch(column, offset, spec.relativeError());
          };
      offset += parts[p].words();
    }
    words = offset;
  }

  @Override
  public int words() {
    return words;
  }

  @Override
  public void merge(long[] from, int fromAt, long[] into, int intoAt) {
    for (Accumulator part : parts) {
      part.merge(from, fromAt, into, intoAt);
    }
  }

  void add(InternalRow row, long[] state, int at) {
    for (Accumulator part : parts) {
      part.add(row, state, at);
    }
  }

  /** Puts each partial into its column. */
  void write(long[] state, int at, @Nullable Object[] row) {
    for (Accumulator part : parts) {
      row[part.column] = part.result(state, at);
    }
  }

  /** What a dumped cell takes outside its words. */
  long bytesPerBaseCell() {
    return Accumulator.Extreme.BYTES_PER_VALUE
        * Arrays.stream(parts).filter(Accumulator.Extreme.class::isInstance).count();
  }

  /** The columns in which a sum that was written did not fit. */
  List<Integer> overflowed() {
    return Arrays.stream(parts)
        .filter(part -> part instanceof ExactSum sum && sum.overflowed())
        .map(part -> part.column)
        .toList();
  }
}
