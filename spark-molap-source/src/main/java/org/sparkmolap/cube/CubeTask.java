package org.sparkmolap.cube;

import com.google.common.collect.AbstractIterator;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.CollectionAccumulator;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.cube.array.ExtendibleArray;
import org.sparkmolap.cube.array.Lattice;
import org.sparkmolap.cube.array.ParallelMethod;
import scala.collection.immutable.ArraySeq;

/**
 * What one task does: it dumps base cells into an extendible array, processes the subarrays, and
 * hands out every cell. Rows in and out have the cube's schema.
 *
 * @param reports gets one report from each attempt that finishes
 */
record CubeTask(
    StructType schema,
    Lattice lattice,
    List<Accumulators.Spec> partials,
    ParallelMethod method,
    int threads,
    CollectionAccumulator<Report> reports)
    implements Serializable {

  /** A task's share of a {@link Segment}'s statistics. */
  record Report(int partition, Map<Integer, Long> cells, List<Integer> overflowed)
      implements Serializable {}

  Iterator<InternalRow> run(Iterator<InternalRow> baseCells) {
    ArrayMemory memory = new ArrayMemory(TaskContext.get());
    Accumulators state =
        new Accumulators(partials, CubeState.FIRST_DIMENSION + lattice.dimensions(), memory);
    ExtendibleArray array = new ExtendibleArray(lattice, state, memory);
    @Nullable Object[] values = new Object[lattice.dimensions()];
    while (baseCells.hasNext()) {
      InternalRow row = baseCells.next();
      int cuboid = row.getInt(CubeState.CUBOID);
      for (int d = 0; d < values.length; d++) {
        values[d] = (cuboid >>> d & 1) == 0 ? ExtendibleArray.ALL : dimensionValue(row, d);
      }
      array.dump(values, (words, at) -> state.add(row, words, at));
    }
    method.process(array, threads);
    return new Cells(array, state);
  }

  /** A value that outlives its row, and equals only values that no expression can tell from it. */
  private @Nullable Object dimensionValue(InternalRow row, int dimension) {
    int column = CubeState.FIRST_DIMENSION + dimension;
    Object value = InternalRow.copyValue(row.get(column, schema.fields()[column].dataType()));
    return value instanceof byte[] bytes ? new ArraySeq.ofByte(bytes) : value;
  }

  /** The array's cells as rows. Frees each subarray as it leaves it. */
  private final class Cells extends AbstractIterator<InternalRow> {
    private final ExtendibleArray array;
    private final Accumulators state;
    private final Map<Integer, Long> counts = new HashMap<>();
    private int history;
    private ExtendibleArray.Cursor cell;

    Cells(ExtendibleArray array, Accumulators state) {
      this.array = array;
      this.state = state;
      this.cell = array.cells(0);
    }

    @Override
    protected @Nullable InternalRow computeNext() {
      while (!cell.next()) {
        array.discard(history);
        if (history == array.maxHistory()) {
          reports.add(new Report(TaskContext.getPartitionId(), counts, state.overflowed()));
          return endOfData();
        }
        cell = array.cells(++history);
      }
      @Nullable Object[] row = new Object[schema.size()];
      Integer cuboid = cell.cuboid();
      counts.merge(cuboid, 1L, Long::sum);
      row[CubeState.CUBOID] = cuboid;
      for (int rest = cuboid; rest != 0; rest &= rest - 1) {
        int d = Integer.numberOfTrailingZeros(rest);
        Object value = cell.value(d);
        row[CubeState.FIRST_DIMENSION + d] =
            value instanceof ArraySeq.ofByte bytes ? bytes.unsafeArray() : value;
      }
      state.write(cell.words(), cell.stateAt(), row);
      return new GenericInternalRow(row);
    }
  }
}
