package org.sparkmolap.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.Map;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.partition.Packing;

class OptionsTest {
  private static final StructType SCHEMA =
      StructType.fromDDL("Day DATE, `a,b` INT, `x``y` STRING, `p.q r` INT, tags ARRAY<INT>");

  @Test
  void optionsIgnoreLetterCase() {
    assertThat(WriteOptions.parse(Map.of("Packing", " D-Order", "CONTAINER-SIZE", "1M", "a", "b")))
        .isEqualTo(new WriteOptions(Packing.D_ORDER, 1 << 20));
    assertThat(WriteOptions.parse(Map.of("packing", "auto"))).isEqualTo(WriteOptions.DEFAULT);
  }

  @Test
  void anUnknownPackingIsRefusedWithTheChoices() {
    assertThatThrownBy(() -> WriteOptions.parse(Map.of("packing", "z-order")))
        .hasMessageContainingAll("'z-order'", "auto, hilbert, d-order, cube, dimension-order");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "big", "-1k", "0", "12", "1.5m", "17m", "99999999999999999p"})
  void aBadSizeIsRefused(String size) {
    assertThatThrownBy(() -> WriteOptions.parse(Map.of("container-size", size)))
        .hasMessageStartingWith("Cannot use container-size = '" + size + "'");
  }

  @Test
  void dimensionsTakeTheSchemasSpelling() {
    assertThat(Dimensions.parse(" day , `a,b`,`X``y` ,p.q r", SCHEMA, false))
        .containsExactly("Day", "a,b", "x`y", "p.q r");
    assertThat(Dimensions.parse(" ", SCHEMA, false)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"day,", ",day", "day,,day", "day, ", "`day", "`day`x", "``"})
  void aMalformedListIsRefused(String list) {
    assertThatThrownBy(() -> Dimensions.parse(list, SCHEMA, false))
        .hasMessageContaining("it is not a list of columns");
  }

  @Test
  void whatCannotBeADimensionIsRefusedByName() {
    assertThatThrownBy(() -> Dimensions.parse("day", SCHEMA, true))
        .hasMessageContainingAll("'day'", "no such column", "Day, a,b, x`y, p.q r.");
    assertThatThrownBy(() -> Dimensions.parse("tags", SCHEMA, false))
        .hasMessageContainingAll("'tags'", "ARRAY<INT>");
    assertThatThrownBy(() -> Dimensions.parse("day,DAY", SCHEMA, false))
        .hasMessageContaining("listed twice");
    assertThatThrownBy(() -> Dimensions.resolve(Collections.nCopies(17, "day"), SCHEMA, false))
        .hasMessageContaining("the limit is 16");
  }
}
