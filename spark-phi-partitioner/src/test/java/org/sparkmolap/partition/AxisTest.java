package org.sparkmolap.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AxisTest {
  private static final Comparator<Object> INTEGERS = Comparator.comparing(value -> (Integer) value);

  @Test
  void intervalsHaveEqualWeightHoweverValuesAreSpread() {
    Axis axis = new Axis(IntStream.range(0, 100).mapToObj(i -> i * i * i).toList(), INTEGERS, 4);

    assertThat(axis.cuts()).containsExactly(25 * 25 * 25, 50 * 50 * 50, 75 * 75 * 75);
  }

  @Test
  void aHeavyValueGetsAnIntervalOfItsOwn() {
    List<Integer> sample = new ArrayList<>(Collections.nCopies(300, 50));
    IntStream.range(0, 100).forEach(sample::add);

    assertThat(new Axis(sample, INTEGERS, 8).cuts()).containsExactly(50, 51);
  }

  @Test
  void nullAndUnseenValuesHaveAPlace() {
    Axis axis = new Axis(Arrays.asList(null, null, 10, 10, 20, 20), INTEGERS, 8);

    assertThat(Arrays.asList(null, -5, 10, 15, 20, 99).stream().map(axis::intervalOf))
        .containsExactly(0, 0, 1, 1, 2, 2);
    assertThat(new Axis(List.of(), INTEGERS, 8).intervalOf(3)).isZero();
    assertThat(new Axis(Collections.nCopies(3, null), INTEGERS, 8).intervals()).isOne();
  }
}
