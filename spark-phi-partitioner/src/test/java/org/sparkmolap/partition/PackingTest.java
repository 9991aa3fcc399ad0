package org.sparkmolap.partition;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PackingTest {
  private static final List<Sweep> SWEEPS =
      List.of(
          Sweep.REPEATABLE,
          new Sweep(8, Sweep.Locks.CHUNK, 1),
          new Sweep(8, Sweep.Locks.COLUMN, 2),
          new Sweep(3, Sweep.Locks.CHUNK, 3));

  private static float[] even(ChunkGrid grid, float fill) {
    float[] fills = new float[grid.chunks()];
    Arrays.fill(fills, fill);
    return fills;
  }

  private static Collection<List<Integer>> chunksOfContainers(int[] containerOf) {
    return IntStream.range(0, containerOf.length)
        .boxed()
        .collect(groupingBy(chunk -> containerOf[chunk]))
        .values();
  }

  private static int[][] cells(ChunkGrid grid, List<Integer> chunks) {
    return chunks.stream()
        .map(c -> IntStream.range(0, grid.dimensions()).map(d -> grid.coordinate(c, d)).toArray())
        .toArray(int[][]::new);
  }

  private static long extent(ChunkGrid grid, List<Integer> chunks, int axis) {
    var range = chunks.stream().mapToInt(c -> grid.coordinate(c, axis)).summaryStatistics();
    return range.getMax() - range.getMin() + 1L;
  }

  @ParameterizedTest
  @EnumSource
  void everyChunkGetsAContainerThatHasRoomForIt(Packing packing) {
    Random random = new Random(7);
    for (int round = 0; round < 25; round++) {
      ChunkGrid grid = new ChunkGrid(random.ints(1 + random.nextInt(5), 1, 8).toArray());
      float[] fill = new float[grid.chunks()];
      for (int chunk = 0; chunk < fill.length; chunk++) {
        fill[chunk] = random.nextInt(30) == 0 ? 3 : random.nextInt(4) * 0.11f;
      }
      for (Sweep sweep : packing.slidesADomain() ? SWEEPS : SWEEPS.subList(0, 1)) {
        int[] containerOf = packing.pack(grid, fill, sweep);

        Collection<List<Integer>> containers = chunksOfContainers(containerOf);
        assertThat(IntStream.of(containerOf).max()).hasValue(containers.size() - 1);
        for (List<Integer> chunks : containers) {
          double[] filled = chunks.stream().mapToDouble(c -> fill[c]).filter(f -> f > 0).toArray();
          assertThat(filled.length == 1 || Arrays.stream(filled).sum() <= 1.0001).isTrue();
          for (int axis = 0; packing.slidesADomain() && axis < grid.dimensions(); axis++) {
            assertThat(extent(grid, chunks, axis)).isLessThanOrEqualTo(2);
          }
          if (packing == Packing.CUBE) {
            assertThat(HilbertCurveTest.volume(cells(grid, chunks))).isEqualTo(chunks.size());
          }
        }
      }
    }
  }

  @Test
  void dOrderTakesWhatFitsAndCubeOnlyWholeFaces() {
    ChunkGrid grid = new ChunkGrid(2, 2, 2);
    float[] fill = even(grid, 0.15f);

    assertThat(chunksOfContainers(Packing.D_ORDER.pack(grid, fill, Sweep.REPEATABLE)))
        .extracting(List::size)
        .containsExactly(6, 2);
    assertThat(chunksOfContainers(Packing.CUBE.pack(grid, fill, Sweep.REPEATABLE)))
        .extracting(List::size)
        .containsExactly(4, 4);
  }

  @ParameterizedTest
  @EnumSource
  void onlyDimensionOrderHasAFavouriteDimension(Packing packing) {
    ChunkGrid grid = new ChunkGrid(10, 10, 10, 10);
    for (Sweep sweep : SWEEPS) {
      var containers = chunksOfContainers(packing.pack(grid, even(grid, 0.1f), sweep));
      var reads =
          IntStream.range(0, 4)
              .mapToLong(axis -> containers.stream().mapToLong(c -> extent(grid, c, axis)).sum())
              .summaryStatistics();
      double worstToBest = (double) reads.getMax() / (double) reads.getMin();

      if (packing == Packing.DIMENSION_ORDER) {
        assertThat(worstToBest).isEqualTo(10);
      } else {
        assertThat(worstToBest).isLessThan(1.6);
      }
    }
  }

  @Test
  void theSeedDecidesOneThreadsResult() {
    ChunkGrid grid = new ChunkGrid(6, 6, 6);
    float[] fill = even(grid, 0.3f);
    int[] first = Packing.D_ORDER.pack(grid, fill, new Sweep(1, Sweep.Locks.CHUNK, 5));

    assertThat(Packing.D_ORDER.pack(grid, fill, new Sweep(1, Sweep.Locks.COLUMN, 5)))
        .isEqualTo(first);
    assertThat(Packing.D_ORDER.pack(grid, fill, new Sweep(1, Sweep.Locks.CHUNK, 6)))
        .isNotEqualTo(first);
  }
}
