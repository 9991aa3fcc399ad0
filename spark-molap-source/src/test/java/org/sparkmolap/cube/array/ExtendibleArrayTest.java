package org.sparkmolap.cube.array;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sparkmolap.cube.array.ExtendibleArray.ALL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(120)
class ExtendibleArrayTest {
  private static final CellState SUM =
      new CellState() {
        @Override
        public int words() {
          return 1;
        }

        @Override
        public void merge(long[] from, int fromAt, long[] into, int intoAt) {
          into[intoAt] += from[fromAt];
        }
      };

  @Test
  void papersExampleGivesEachLineOfTable1() {
    ExtendibleArray array = new ExtendibleArray(Lattice.full(2), SUM, bytes -> {});
    dump(array, 1, "Red", "Chevy");
    dump(array, 2, "Blue", "Ford");
    dump(array, 4, "Red", "Ford");
    dump(array, 8, "Green", "Chevy");

    List<String> table = new ArrayList<>();
    for (int h = array.maxHistory(); h >= 0; h--) {
      Map<List<Object>, Long> inputs = cells(array, 2, h, h);
      Map<List<Object>, Long> before = cells(array, 2, 0, h - 1);
      array.updateFir(h);
      String fir =
          cells(array, 2, 0, h - 1).entrySet().stream()
              .filter(cell -> !cell.getValue().equals(before.get(cell.getKey())))
              .map(c -> c.getKey() + ":" + before.getOrDefault(c.getKey(), 0L) + ">" + c.getValue())
              .sorted()
              .collect(joining(" "));
      array.computeDc(h);
      table.add(
          "%d BC %s IR %s FIR %s DC %s"
              .formatted(
                  h,
                  text(inputs, cell -> !cell.contains(ALL)),
                  text(inputs, cell -> cell.contains(ALL)),
                  fir.isEmpty() ? "-" : fir,
                  text(cells(array, 2, h, h), cell -> cell.contains(ALL))));
    }

    assertThat(table)
        .containsExactly(
            "5 BC [Green, Chevy]:8 IR - FIR [ALL, Chevy]:0>8 DC [Green, ALL]:8",
            "4 BC [Blue, Ford]:2 [Red, Ford]:4 IR - FIR [Blue, ALL]:0>2 [Red, ALL]:0>4 DC [ALL, Ford]:6",
            "3 BC - IR [Blue, ALL]:2 FIR [ALL, ALL]:0>2 DC [Blue, ALL]:2",
            "2 BC [Red, Chevy]:1 IR [ALL, Chevy]:8 FIR [ALL, ALL]:2>10 [Red, ALL]:4>5 DC [ALL, Chevy]:9",
            "1 BC - IR [Red, ALL]:5 FIR [ALL, ALL]:10>15 DC [Red, ALL]:5",
            "0 BC - IR [ALL, ALL]:15 FIR - DC [ALL, ALL]:15");
  }

  @Test
  void aNewValueAddsOneSubarrayAndMovesNoCell() {
    ExtendibleArray array = new ExtendibleArray(Lattice.full(2), SUM, bytes -> {});
    dump(array, 1, "a", "x");
    long[] words = array.cells(2).words();
    for (int i = 0; i < 100; i++) {
      dump(array, 1, i, "x");
      assertThat(array.maxHistory()).isEqualTo(3 + i);
    }
    assertThat(array.cells(2).words()).isSameAs(words);
    assertThat(cells(array, 2, 2, 2)).isEqualTo(Map.of(List.of("a", "x"), 1L));
  }

  @ParameterizedTest
  @EnumSource
  void randomCubesEqualTheDefinition(ParallelMethod method) {
    for (int seed = 0; seed < Integer.getInteger("cube.cases", 150); seed++) {
      Random random = new Random(seed);
      int n = 1 + random.nextInt(6);
      int cap = random.nextBoolean() ? n : random.nextInt(n + 1);
      Lattice lattice = new Lattice(n, cap, random.nextBoolean() ? 0 : random.nextInt(1 << n));
      int[] extents = random.ints(n, 1, random.nextBoolean() ? 5 : 40).toArray();
      check(lattice, extents, random.nextInt(150), method, 1 + random.nextInt(8), random);
    }
  }

  @Test
  void addressesMayBeWiderThanAWord() {
    int[] extents = new int[9];
    Arrays.fill(extents, 1_000_000);
    check(Lattice.full(9), extents, 140, ParallelMethod.LAYERED, 3, new Random(1));
    check(new Lattice(9, 2, 0), extents, 300, ParallelMethod.SIMPLE, 3, new Random(2));
  }

  @ParameterizedTest
  @EnumSource
  void twoThreadsWorkAtTheSameTime(ParallelMethod method) {
    CountDownLatch both = new CountDownLatch(2);
    Set<Thread> arrived = ConcurrentHashMap.newKeySet();
    AtomicBoolean processing = new AtomicBoolean();
    // Only computing DC seals a subarray, which frees memory: hold each thread there.
    LongConsumer memory =
        bytes -> {
          if (processing.get() && bytes < 0 && arrived.add(Thread.currentThread())) {
            both.countDown();
            try {
              both.await();
            } catch (InterruptedException e) {
              throw new AssertionError(e);
            }
          }
        };
    ExtendibleArray array = grid(memory);
    processing.set(true);
    method.process(array, 2);
    assertThat(arrived).hasSize(2);
  }

  @ParameterizedTest
  @EnumSource
  void aFailureInAnyThreadEndsThemAll(ParallelMethod method) {
    for (int calls = 1; calls < 60; calls += 3) {
      AtomicLong left = new AtomicLong(Long.MAX_VALUE);
      ExtendibleArray array =
          grid(
              bytes -> {
                if (left.decrementAndGet() == 0) {
                  throw new IllegalStateException("no memory");
                }
              });
      left.set(calls);
      assertThatThrownBy(() -> method.process(array, 4)).hasMessage("no memory");
    }
  }

  private static ExtendibleArray grid(LongConsumer memory) {
    ExtendibleArray array = new ExtendibleArray(Lattice.full(3), SUM, memory);
    for (int i = 0; i < 1000; i++) {
      dump(array, 1, i % 31, i % 17, i % 13);
    }
    return array;
  }

  private static void check(
      Lattice lattice,
      int[] extents,
      int facts,
      ParallelMethod method,
      int threads,
      Random random) {
    int n = lattice.dimensions();
    AtomicLong bytes = new AtomicLong();
    ExtendibleArray array = new ExtendibleArray(lattice, SUM, bytes::addAndGet);
    Map<List<Object>, Long> expected = new HashMap<>();
    for (int fact = 0; fact < facts; fact++) {
      int given = lattice.base() & ~(lattice.pinned() & random.nextInt());
      Object[] values = new Object[n];
      Arrays.setAll(values, d -> random.nextInt(9) == 0 ? null : random.nextInt(extents[d]));
      long amount = random.nextInt(1000);
      dump(array, amount, keep(values, given));
      for (int cuboid = 0; cuboid <= lattice.base(); cuboid++) {
        if (lattice.holds(cuboid) && (cuboid & lattice.pinned()) == (given & lattice.pinned())) {
          expected.merge(Arrays.asList(keep(values, cuboid)), amount, Long::sum);
        }
      }
    }
    method.process(array, threads);
    assertThat(cells(array, n, 0, array.maxHistory()).equals(expected))
        .as("%s on %d threads", lattice, threads)
        .isTrue();
    IntStream.rangeClosed(0, array.maxHistory()).forEach(array::discard);
    assertThat(bytes).hasValue((long) array.maxHistory() * ExtendibleArray.BYTES_PER_VALUE);
  }

  private static Object[] keep(Object[] values, int cuboid) {
    return IntStream.range(0, values.length)
        .mapToObj(d -> (cuboid >>> d & 1) == 0 ? ALL : values[d])
        .toArray();
  }

  private static void dump(ExtendibleArray array, long amount, Object... values) {
    array.dump(values, (words, at) -> words[at] += amount);
  }

  private static Map<List<Object>, Long> cells(ExtendibleArray array, int n, int from, int to) {
    Map<List<Object>, Long> cells = new HashMap<>();
    for (int history = from; history <= to; history++) {
      ExtendibleArray.Cursor cell = array.cells(history);
      while (cell.next()) {
        List<Object> values = IntStream.range(0, n).mapToObj(cell::value).toList();
        assertThat(cells.put(values, cell.words()[cell.stateAt()])).isNull();
      }
    }
    return cells;
  }

  private static String text(Map<List<Object>, Long> cells, Predicate<List<Object>> wanted) {
    return cells.entrySet().stream()
        .filter(cell -> wanted.test(cell.getKey()))
        .map(cell -> cell.getKey() + ":" + cell.getValue())
        .sorted()
        .reduce((left, right) -> left + " " + right)
        .orElse("-");
  }
}
