package org.sparkmolap.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HilbertCurveTest {
  @ParameterizedTest
  @CsvSource({"1,5", "2,5", "3,3", "5,2", "8,1"})
  void visitsEveryCellByUnitStepsAndFillsBoxes(int dimensions, int bits) {
    int[] sizes = new int[dimensions];
    Arrays.fill(sizes, 1 << bits);
    ChunkGrid grid = new ChunkGrid(sizes);
    int[][] curve = new int[grid.chunks()][];
    for (int address = 0; address < grid.chunks(); address++) {
      int at = address;
      int[] cell = IntStream.range(0, dimensions).map(d -> grid.coordinate(at, d)).toArray();
      curve[(int) HilbertCurve.position(cell.clone(), bits)] = cell;
    }

    assertThat(Arrays.asList(curve)).doesNotContainNull();
    for (int position = 1; position < curve.length; position++) {
      int[] from = curve[position - 1];
      int[] to = curve[position];
      assertThat(IntStream.range(0, dimensions).map(d -> Math.abs(from[d] - to[d])).sum()).isOne();
    }
    for (int length = 2; length < curve.length; length *= 2) {
      for (int start = 0; start < curve.length; start += length) {
        assertThat(volume(Arrays.copyOfRange(curve, start, start + length))).isEqualTo(length);
      }
    }
  }

  /** The volume of the least box that holds these cells. */
  static int volume(int[][] cells) {
    int volume = 1;
    for (int dimension = 0; dimension < cells[0].length; dimension++) {
      int d = dimension;
      var range = Arrays.stream(cells).mapToInt(cell -> cell[d]).summaryStatistics();
      volume *= range.getMax() - range.getMin() + 1;
    }
    return volume;
  }
}
