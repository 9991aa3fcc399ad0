package org.sparkmolap.cube;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded cubes and queries beside stock Spark. {@code -Dcube.seeds} runs more. */
class RandomCubesTest {
  private static final List<String> DIMENSIONS =
      List.of("a", "b", "c", "year(day)", "d", "substr(s, 1, 2)", "flag");

  /** No two share a partial, so a query's measure is covered exactly if the cube declares it. */
  private static final List<String> MEASURES =
      List.of(
          "sum(x)",
          "avg(y)",
          "sum(price * (1 - rate))",
          "avg(price)",
          "avg(rate)",
          "sum(quarters)",
          "count(s)",
          "min(s)",
          "max(day)",
          "min(price)",
          "approx_count_distinct(x)");

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("cube.seeds", 4));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void agreeWithStockSparkFreshStaleAndRefreshed(int seed) {
    Random random = new Random(seed * 7919L);
    List<String> dimensions = some(DIMENSIONS, 1 + random.nextInt(6), random);
    List<String> measures = some(MEASURES, 1 + random.nextInt(8), random);
    CubeWarehouse warehouse = new CubeWarehouse(rows(random));
    warehouse.both.set("spark.sql.ansi.enabled", Boolean.toString(random.nextBoolean()));
    warehouse.both.set("spark.sql.adaptive.enabled", Boolean.toString(random.nextBoolean()));
    warehouse.both.set(CubeSettings.THREADS, Integer.toString(1 + random.nextInt(8)));
    if (seed % 4 >= 2) {
      warehouse.both.set(CubeSettings.TASK_MEMORY, (64 << random.nextInt(3)) + "k");
    }
    warehouse.create(
        String.join(";", dimensions),
        String.join(";", measures),
        "method => '%s'".formatted(seed % 2 == 0 ? "layered" : "simple"),
        "max_dimensions => " + (random.nextInt(3) == 0 ? random.nextInt(4) : "NULL"));

    Runnable queries =
        () -> {
          for (int i = 0; i < 3; i++) {
            check(warehouse, dimensions, measures, random);
          }
        };
    queries.run();
    warehouse.both.append("t", rows(random));
    queries.run();
    assertThat(warehouse.refresh().<Boolean>getAs("incremental")).isTrue();
    queries.run();
  }

  @Test
  void aSplitCubeHasTheCellsOfAWholeOne() {
    CubeWarehouse warehouse =
        new CubeWarehouse(
            "SELECT nullif(id % 7, 0) a, id % 11 b, id % 13 c, id % 5 d, id x FROM range(4000)");
    warehouse.both.set(CubeSettings.TASK_MEMORY, "64k");
    warehouse.create("a; b; c; d", "sum(x); min(x)");
    assertThat(
            new Cube(warehouse.both.table("t"), "c")
                .state()
                .orElseThrow()
                .segments()
                .get(0)
                .files()
                .count())
        .isGreaterThan(4);
    long cells =
        warehouse.both.stock().sql("SELECT count(*) FROM t GROUP BY CUBE(a, b, c, d)").count();
    assertThat(warehouse.describe("cells")).containsExactly("(" + cells + ")");
    for (String groups : List.of("()", "a", "b, d", "c, a")) {
      warehouse.usesCube(
          "SELECT sum(x), min(x) FROM t GROUP BY GROUPING SETS ((%s))"
              .formatted(groups.replace("()", "")));
    }
  }

  private static void check(
      CubeWarehouse warehouse, List<String> dimensions, List<String> measures, Random random) {
    List<String> groups = new ArrayList<>(some(dimensions, random.nextInt(4), random));
    List<String> calls = new ArrayList<>(some(measures, 1 + random.nextInt(4), random));
    calls.add("count(*)");
    List<String> conditions = new ArrayList<>(List.of("true"));
    some(dimensions, random.nextInt(3), random).forEach(d -> conditions.add(condition(d, random)));
    int flaw = random.nextInt(12);
    switch (flaw) {
      case 0 -> groups.add("y");
      case 1 -> conditions.add("x > 0");
      case 2 -> calls.add("max(x)");
      default -> {}
    }

    String list = String.join(", ", groups);
    int style = groups.isEmpty() ? 0 : random.nextInt(4);
    String grouping =
        switch (style) {
          case 0 -> list;
          case 1 -> "ROLLUP(" + list + ")";
          case 2 -> "CUBE(" + list + ")";
          default ->
              "GROUPING SETS ((%s), (%s))"
                  .formatted(list, String.join(", ", some(groups, random.nextInt(3), random)));
        };
    if (style > 0) {
      calls.add("grouping_id(), grouping(" + groups.get(0) + ")");
    }
    String query =
        "SELECT %s FROM t WHERE %s%s%s"
            .formatted(
                Stream.concat(groups.stream(), calls.stream()).collect(joining(", ")),
                String.join(" AND ", conditions),
                groups.isEmpty() ? "" : " GROUP BY " + grouping,
                random.nextInt(3) == 0 ? " HAVING count(*) > 1" : "");
    if (flaw <= 2) {
      warehouse.skipsCube(query);
    } else {
      warehouse.usesCube(query).hasNoShuffle();
    }
  }

  private static String condition(String dimension, Random random) {
    return switch (random.nextInt(4)) {
      case 0 -> dimension + " IS NOT NULL";
      case 1 -> "hash(" + dimension + ") % 3 <> 0";
      case 2 -> "(" + dimension + " IS NULL OR CAST(" + dimension + " AS STRING) > '1')";
      default ->
          switch (dimension) {
            case "b", "substr(s, 1, 2)" -> dimension + " IN ('k1', 'k2', 'k3')";
            case "flag" -> dimension;
            case "year(day)" -> dimension + " >= 1971";
            default -> dimension + " BETWEEN 1 AND 4";
          };
    };
  }

  /** Every column has NULLs. Quarters add up exactly, in whatever order. */
  private static String rows(Random random) {
    IntFunction<String> upTo =
        n -> "nullif(pmod(xxhash64(id, %d), %d), %d)".formatted(random.nextInt(), n + 1, n);
    return """
        SELECT CAST(%s AS INT) a, concat('k', %s) b, CAST(%s AS DECIMAL(5, 1)) c,
               date_from_unix_date(CAST(%s AS INT)) day, CAST(%s AS DOUBLE) d, concat('k', %s) s,
               %s = 0 flag, %s - 500 x, CAST(%s AS SMALLINT) y,
               CAST(%s / 100 AS DECIMAL(15, 2)) price, CAST(%s / 100 AS DECIMAL(4, 2)) rate, %s / 4 quarters
        FROM range(%d)"""
        .formatted(
            upTo.apply(2 + random.nextInt(30)),
            upTo.apply(2 + random.nextInt(6)),
            upTo.apply(2 + random.nextInt(6)),
            upTo.apply(1500),
            upTo.apply(4),
            upTo.apply(50),
            upTo.apply(2),
            upTo.apply(1000),
            upTo.apply(9),
            upTo.apply(100_000),
            upTo.apply(20),
            upTo.apply(99),
            50 + random.nextInt(400));
  }

  private static List<String> some(List<String> all, int count, Random random) {
    List<String> shuffled = new ArrayList<>(all);
    Collections.shuffle(shuffled, random);
    return shuffled.subList(0, Math.min(count, all.size()));
  }
}
