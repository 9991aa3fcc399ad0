package org.sparkmolap.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sparkmolap.index.Indexes.assertThatLookup;
import static org.sparkmolap.index.Indexes.keyed;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.TestWarehouse;

final class KeyTypesTest {
  private final TestWarehouse warehouse = new TestWarehouse();

  /** The type is the key of the second table, the reference to it, and its value. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "double(x) | '-0.0', 'NaN', '2' | '0.0', 'NaN', '3' | array(0d, double('NaN'))",
        "x COLLATE UNICODE_CI | 'Oslo', 'rome', 'b' | 'OSLO', 'Rome', 'c' | array('oslo', 'ROME')",
        "CAST(x AS DECIMAL(30, 2)) | '1.5', '-2', '7' | '1.50', '-2', '8' | array(1.5, -2)",
        "binary(x) | 'a', '', 'c' | 'a', '', 'd' | array(binary('a'), binary(''))",
        "date(x) | '1999', '2020', '2021' | '1999', '2020', '2022' | array(to_date('1999'), DATE '2020')",
      })
  void keysMeetWhereSparkHoldsThemEqual(String type, String refs, String ids, String values) {
    keyed(
        warehouse,
        "a",
        "SELECT id, %s ref FROM posexplode(array(%s)) t(id, x)".formatted(type, refs));
    keyed(warehouse, "b", "SELECT %s id FROM explode(array(%s)) t(x)".formatted(type, ids));
    warehouse.sql("CALL molap.system.create_path_index('idx', array('a.ref', 'b.id'), 5)");
    warehouse.append("a", "SELECT id + 10, ref FROM a").append("b", "SELECT id FROM b");
    String joins =
        "SELECT DISTINCT a.id FROM a JOIN b ON ref = b.id WHERE b.id IN " + values.substring(5);
    for (String driverKeys : List.of("100", "0")) {
      warehouse.set(Indexes.MAX_DRIVER_KEYS, driverKeys);
      assertThat(assertThatLookup(warehouse, "'idx', " + values, joins).answer()).hasSize(4);
    }
  }

  @Test
  void charValuesArePaddedAndTheFirstKeyMayBeComposite() {
    warehouse.sql(
        "CREATE TABLE `a.b` (`x y` SMALLINT, key STRING, `c``d` CHAR(4), PRIMARY KEY (key, `x y`))");
    warehouse.sql("INSERT INTO `a.b` VALUES (1, 'p', 'ab'), (2, 'p', 'abc'), (1, 'q', 'ab  ')");
    warehouse.sql("CALL molap.system.create_path_index('`my idx`', array('`a.b`.`C``D`'))");
    for (String arguments : List.of("array('ab')", "array('ab     ')", "'a', 'ab'")) {
      assertThat(warehouse.sql("FROM molap_path_lookup('`my idx`', " + arguments + ")"))
          .containsExactlyInAnyOrderElementsOf(
              warehouse.sql("SELECT key, `x y` FROM `a.b` WHERE `c``d` = 'ab'"))
          .hasSize(2);
    }
  }

  @Test
  void anExplicitCollationOfTheValuesOverridesTheColumns() {
    keyed(warehouse, "a", "SELECT * FROM VALUES (1, 'oslo'), (2, 'Oslo'), (3, 'Lima') t(id, city)");
    warehouse.sql("CALL molap.system.create_path_index('idx', array('a.city'))");
    String values = "('OSLO' COLLATE UTF8_LCASE, 'rome')";
    String query = "SELECT id FROM a WHERE city IN " + values;
    assertThat(assertThatLookup(warehouse, "'idx', array" + values, query).answer()).hasSize(2);
  }

  @Test
  void pathMayPassThroughOneTableAgain() {
    keyed(warehouse, "staff", "SELECT id, id div 3 boss FROM range(100)");
    warehouse.sql("CALL molap.system.create_path_index('idx', array('staff.boss', 'staff.boss'))");
    assertThatLookup(
        warehouse,
        "'idx', array(2)",
        "SELECT a.id FROM staff a JOIN staff b ON a.boss = b.id WHERE b.boss = 2");
  }
}
