package org.sparkmolap.base.setting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.apache.spark.sql.internal.SQLConf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuantityTest {
  @Test
  void aSettingIsEmptyUntilASessionSetsIt() {
    Quantity size = Quantity.size("room", "1m");
    SQLConf conf = new SQLConf();
    assertThat(size.in(conf)).isEmpty();
    conf.setConfString("room", " 2K ");
    assertThat(size.in(conf)).hasValue(2048);
  }

  @Test
  void boundsAreIncluded() {
    Quantity size = Quantity.size("room", "2k").between("1k", "4k");
    assertThat(size.parse("1024")).isEqualTo(1024);
    assertThat(size.parse("4k")).isEqualTo(4096);
    assertThatThrownBy(() -> size.parse("4097"))
        .hasMessage(
            "Cannot use room = '4097': it is not a size from 1k to 4k. Set it to one such as 2k.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0", "-1", "1k", "1.5", "99999999999999999999"})
  void aBadCountIsRefused(String text) {
    assertThatThrownBy(() -> Quantity.count("n", "8").positive().parse(text))
        .hasMessage(
            "Cannot use n = '%s': it is not a whole number of 1 or more. Set it to one such as 8.",
            text);
  }
}
