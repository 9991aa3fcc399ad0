package org.sparkmolap.cube;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.QueryAssert;

/** A warehouse with a table {@code t} and its cube {@code c}, beside stock Spark. */
final class CubeWarehouse {
  static final String NODE = "MolapCube";

  final TestWarehouse both = new TestWarehouse();

  CubeWarehouse(String rows) {
    both.create("t", rows);
  }

  /** Dimensions and measures are separated by semicolons. */
  Row create(String dimensions, String measures, String... more) {
    return createNamed("c", dimensions, measures, more);
  }

  Row createNamed(String name, String dimensions, String measures, String... more) {
    return both.sql(
            "CALL system.create_cube(table => 'db.t', name => '%s', dimensions => %s, measures => %s%s)"
                .formatted(
                    name,
                    array(dimensions),
                    array(measures),
                    Arrays.stream(more).map(argument -> ", " + argument).collect(joining())))
        .get(0);
  }

  Row refresh() {
    return both.sql("CALL system.refresh_cube('db.t', 'c')").get(0);
  }

  List<String> describe(String columns) {
    return both.lines("SELECT " + columns + " FROM db.t.cubes");
  }

  QueryAssert usesCube(String query) {
    return both.assertThatQuery(query).matchesStockSpark().hasNode(NODE);
  }

  QueryAssert skipsCube(String query) {
    return both.assertThatQuery(query).matchesStockSpark().hasNoNode(NODE);
  }

  private static String array(String items) {
    return Arrays.stream(items.split(";"))
        .filter(item -> !item.isBlank())
        .map(item -> "'" + item.strip().replace("'", "\\'") + "'")
        .collect(joining(", ", "array(", ")"));
  }
}
