package org.sparkmolap.format.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class IntegerEncodingTest {
  private static final int COUNT = 4001;

  static Stream<Arguments> shapes() {
    Random random = new Random(1);
    long[] wide = random.longs(8).toArray();
    return Stream.of(
        shape("constant", Encoding.PACKED, 0.05, i -> -7),
        shape("multiples of 100", Encoding.PACKED, 6.05, i -> 100L * random.nextInt(50)),
        shape("any long", Encoding.PACKED, 64.05, i -> random.nextLong()),
        shape(
            "locally close",
            Encoding.FRAMES,
            4.3,
            i -> (i / 128 * 7919 % 1000) * 99L + random.nextInt(16)),
        shape("ascending", Encoding.DELTA, 3.05, i -> 1_000_000L * i + random.nextInt(4)),
        shape("long runs", Encoding.RUNS, 0.5, i -> wide[i / 300 % 8]),
        shape("short runs", Encoding.RUNS, 8.2, i -> new Random(i / 4).nextInt()),
        shape("few wide values", Encoding.DICTIONARY, 3.2, i -> wide[random.nextInt(8)]),
        shape(
            "dense and ascending",
            Encoding.BITMAP,
            2.1,
            i -> 2L * i + random.nextInt(2) + i / 500 * 9L));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("shapes")
  void eachShapeTakesItsEncoding(String name, Encoding expected, double mostBits, long[] values) {
    ByteSink out = new ByteSink();
    IntegerEncoder.write(values, out);

    assertThat(Encoding.read(source(out))).isEqualTo(expected);
    assertThat(8.0 * out.size() / COUNT).isLessThan(mostBits);
    assertThat(new IntegerDecoder().read(source(out), COUNT)).isEqualTo(values);
  }

  @Test
  void doublesWithFewDecimalsAreStoredAsIntegers() {
    long[] bits =
        new Random(2)
            .ints(COUNT, 0, 1 << 20)
            .mapToLong(n -> Double.doubleToLongBits(n / 100.0))
            .toArray();
    ByteSink out = new ByteSink();
    IntegerEncoder.writeDoubles(bits, out);

    assertThat(8.0 * out.size() / COUNT).isLessThan(20.1);
    assertThat(new IntegerDecoder().read(source(out), COUNT)).isEqualTo(bits);
  }

  @Test
  void everyWidthAndLengthComesBackWholeAndInPart() {
    Random random = new Random(3);
    for (int width = 1; width <= 64; width++) {
      for (int count : new int[] {0, 1, 7, 8, 9, 15, 63, 129, 1000}) {
        int shift = 64 - width;
        long base = random.nextLong();
        long[] values = random.longs(count).map(value -> base + (value >>> shift)).toArray();
        int[] positions = IntStream.range(0, count).filter(i -> random.nextBoolean()).toArray();
        ByteSink out = new ByteSink();
        IntegerEncoder.write(values, out);

        assertThat(new IntegerDecoder().read(source(out), count)).isEqualTo(values);
        long[] some = new long[positions.length];
        if (new IntegerDecoder().gather(source(out), count, positions, positions.length, some)) {
          assertThat(some).isEqualTo(Arrays.stream(positions).mapToLong(i -> values[i]).toArray());
        }
      }
    }
  }

  private static Arguments shape(
      String name, Encoding encoding, double bits, IntToLongFunction value) {
    return arguments(name, encoding, bits, IntStream.range(0, COUNT).mapToLong(value).toArray());
  }

  private static ByteSource source(ByteSink sink) {
    return ByteSource.copyOf(sink.toArray(), "test");
  }
}
