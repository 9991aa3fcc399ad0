package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The only source of chance, so that a seed decides everything. */
final class Dice {
  private final Random random;

  Dice(long seed) {
    // Random's first draws are alike for neighbouring seeds.
    this.random = new Random(new SplittableRandom(seed).nextLong());
  }

  /** Dice of their own. However often they are thrown, these go on the same way. */
  Dice fork() {
    return new Dice(random.nextLong());
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  int between(int least, int most) {
    return least + below(most - least + 1);
  }

  boolean percent(int chance) {
    return below(100) < chance;
  }

  <T> T any(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  String any(String... choices) {
    return any(List.of(choices));
  }

  /** Up to so many different choices, in any order. */
  <T> List<T> some(List<T> choices, int count) {
    List<T> shuffled = new ArrayList<>(choices);
    Collections.shuffle(shuffled, random);
    return List.copyOf(shuffled.subList(0, Math.min(count, shuffled.size())));
  }

  <T> List<T> repeat(int least, int most, Supplier<T> draw) {
    return IntStream.range(0, between(least, most)).mapToObj(i -> draw.get()).toList();
  }
}
