package org.sparkmolap.workload;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class AnswerTest {
  @Test
  void orderAndTrailingZerosDoNotMatter() {
    Answer answer = answer(row("a", new BigDecimal("1.50")), row("b", null));
    assertThat(answer.agreesWith(answer(row("b", null), row("a", new BigDecimal("1.5"))))).isTrue();
  }

  @Test
  void decimalsMustBeEqualToTheLastDigit() {
    Answer answer = answer(row("a", new BigDecimal("1.00000001")));
    assertThat(answer.agreesWith(answer(row("a", new BigDecimal("1.00000002"))))).isFalse();
  }

  @Test
  void doublesMayDifferOnlyInTheirLastDigits() {
    Answer answer = answer(row("a", 0.1 + 0.2));
    assertThat(answer.agreesWith(answer(row("a", 0.3)))).isTrue();
    assertThat(answer.agreesWith(answer(row("a", 0.3001)))).isFalse();
    assertThat(answer.agreesWith(answer(row("a", null)))).isFalse();
  }

  @Test
  void aRowCountsAsOftenAsItOccurs() {
    Answer answer = answer(row("a", 1), row("a", 1), row("b", 1));
    assertThat(answer.agreesWith(answer(row("a", 1), row("b", 1), row("b", 1)))).isFalse();
    assertThat(answer.agreesWith(answer(row("a", 1), row("b", 1)))).isFalse();
  }

  private static Object[] row(String key, Object value) {
    return new Object[] {key, value};
  }

  private static Answer answer(Object[]... rows) {
    return Answer.of(List.of(rows));
  }
}
