package org.sparkmolap.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RegionsTest {
  @Test
  void aBorderMovesToTheWallOfALargeBox() {
    Regions regions = new Regions(LongStream.range(0, 1100).toArray(), 2);

    assertThat(regions.regionOf(511, 0)).isZero();
    assertThat(regions.regionOf(512, 0)).isOne();
    assertThat(regions.regionOf(1 << 20, 0)).isOne();
  }

  @Test
  void aHeavyPositionIsSpreadAndOthersAreNot() {
    long[] sample = LongStream.range(0, 1000).map(i -> i < 100 || i >= 900 ? i : 500).toArray();
    Regions regions = new Regions(sample, 10);

    assertThat(IntStream.range(0, 20).map(salt -> regions.regionOf(500, salt)).distinct())
        .hasSizeGreaterThanOrEqualTo(7);
    assertThat(IntStream.range(0, 20).map(salt -> regions.regionOf(950, salt))).containsOnly(9);
    assertThat(IntStream.range(0, 20).map(salt -> regions.regionOf(5, salt))).containsOnly(0);
  }

  @Test
  void aTinySampleStillGivesEveryPositionARegion() {
    for (int size = 0; size < 5; size++) {
      Regions regions = new Regions(LongStream.range(0, size).toArray(), 7);
      assertThat(LongStream.range(0, 9).map(position -> regions.regionOf(position, -3)))
          .allMatch(region -> region >= 0 && region < 7);
    }
  }
}
