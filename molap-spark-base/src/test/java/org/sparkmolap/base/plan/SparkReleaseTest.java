package org.sparkmolap.base.plan;

import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SparkReleaseTest {
  @ParameterizedTest
  @ValueSource(strings = {"4.1.0", "4.2.1-vendor-3", "4.3.0"})
  void acceptsEveryPatchOfASupportedRelease(String version) {
    assertThatNoException().isThrownBy(() -> SparkRelease.check(version));
  }

  @ParameterizedTest
  @ValueSource(strings = {"3.5.6", "4.0.1", "4.10.0", "5.0.0"})
  void refusesAnyOtherByName(String version) {
    assertThatThrownBy(() -> SparkRelease.check(version))
        .hasMessageContainingAll("Spark " + version, "4.1, 4.2, 4.3");
  }
}
