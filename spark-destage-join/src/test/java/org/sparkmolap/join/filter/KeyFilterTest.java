package org.sparkmolap.join.filter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyFilterTest {
  @ParameterizedTest
  @CsvSource({
    "-500, 1000, 0",
    "9223372036854774807, 1000, 0",
    "-9223372036854775808, 1000, 0",
    "-5000000000, 10000000000, 0.03",
    "-4611686018427387904, 9223372036854775807, 0.03"
  })
  void passesEveryKeyAndFewOtherValues(long least, long span, double mostMistakes) {
    Random random = new Random(span);
    Set<Long> keys = new HashSet<>(List.of(least, least + span));
    random.longs(300, 0, span).forEach(offset -> keys.add(least + offset));
    KeyFilter filter = KeyFilter.sizedFor(keys.size(), least, least + span).orElseThrow();
    keys.forEach(filter::add);

    long[] others =
        random.longs(5000, 0, span).map(n -> least + n).filter(n -> !keys.contains(n)).toArray();
    // These wrap around where the keys reach an end of the longs.
    long[] outside =
        LongStream.rangeClosed(1, 5000)
            .flatMap(n -> LongStream.of(least - n, least + span + n, least + span + (n << 48)))
            .toArray();

    assertThat(passing(filter, keys.stream().mapToLong(key -> key).toArray()))
        .isEqualTo(keys.size());
    assertThat((double) passing(filter, others)).isLessThanOrEqualTo(mostMistakes * others.length);
    assertThat(passing(filter, outside)).isZero();
  }

  @Test
  void keysMaySpanAllLongs() {
    KeyFilter filter = KeyFilter.sizedFor(2, Long.MIN_VALUE, Long.MAX_VALUE).orElseThrow();
    filter.add(Long.MIN_VALUE);
    filter.add(Long.MAX_VALUE);

    assertThat(passing(filter, new long[] {Long.MIN_VALUE, Long.MAX_VALUE})).isEqualTo(2);
  }

  @Test
  void thereIsNoneForNoKeysOrTooMany() {
    assertThat(KeyFilter.sizedFor(0, Long.MAX_VALUE, Long.MIN_VALUE)).isEmpty();
    assertThat(KeyFilter.sizedFor(2_000_000, 0, 1L << 40)).isEmpty();
  }

  private static long passing(KeyFilter filter, long[] values) {
    long[] verdicts = new long[values.length];
    filter.test(values, values.length, verdicts);
    return LongStream.of(verdicts).sum();
  }
}
