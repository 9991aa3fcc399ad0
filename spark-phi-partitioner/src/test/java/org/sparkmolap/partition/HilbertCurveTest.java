package org.sparkmolap.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HilbertCurveTest {
  private static int[][] curve(int dimensions, int bits) {
    int[] sizes = new int[dimensions];
    Arrays.fill(sizes, 1 << bits);
    ChunkGrid grid = new ChunkGrid(sizes);
    int[][] curve = new int[grid.chunks()][];
    for (int address = 0; address < grid.chunks(); address++) {
      int at = address;
      int[] cell = IntStream.range(0, dimensions).map(d -> grid.coordinate(at, d)).toArray();
      curve[(int) HilbertCurve.position(cell.clone(), bits)] = cell;
    }
    return curve;
  }

  @ParameterizedTest
  @CsvSource({"1,5", "2,5", "3,4", "4,3", "5,2", "8,1"})
  void visitsEveryCellByUnitStepsAndFillsBoxes(int dimensions, int bits) {
    int[][] curve = curve(dimensions, bits);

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

  @ParameterizedTest
  @CsvSource({"3", "4", "5"})
  void piecesOfAnySizeFavourNoDimension(int dimensions) {
    int[][] curve = curve(dimensions, 2);
    for (int length = 2; length < 1 << dimensions; length *= 2) {
      int[] widths = new int[dimensions];
      for (int start = 0; start < curve.length; start += length) {
        int[][] piece = Arrays.copyOfRange(curve, start, start + length);
        Arrays.setAll(widths, dimension -> widths[dimension] + width(piece, dimension));
      }
      Arrays.sort(widths);
      assertThat((double) widths[dimensions - 1] / widths[0]).isLessThan(1.3);
    }
  }

  private static int width(int[][] cells, int dimension) {
    var range = Arrays.stream(cells).mapToInt(cell -> cell[dimension]).summaryStatistics();
    return range.getMax() - range.getMin() + 1;
  }

  /** The volume of the least box that holds these cells. */
  static int volume(int[][] cells) {
    int volume = 1;
    for (int dimension = 0; dimension < cells[0].length; dimension++) {
      volume *= width(cells, dimension);
    }
    return volume;
  }
}
