package org.sparkmolap.index;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.Answers;

/**
 * Seeded tables c0, c1, ... (id, ref) with the index idx on them, and the joins that it stands for.
 * References are keys or arrays, INT, BIGINT or text; some are NULL, empty, repeated or dangling.
 */
final class ObjectGraph {
  static final int VALUES = 40;
  private static final int IDS = 60;

  private final TestWarehouse warehouse;
  private final Random random;
  private final List<String> idTypes = new ArrayList<>();
  private final List<String> keyTypes = new ArrayList<>();
  private final List<Boolean> arrays = new ArrayList<>();

  ObjectGraph(TestWarehouse warehouse, long seed, int length) {
    this.warehouse = warehouse;
    this.random = new Random(seed);
    for (int i = 0; i < length; i++) {
      idTypes.add(pick("INT", "BIGINT", "STRING"));
      arrays.add(random.nextBoolean());
    }
    for (int i = 0; i < length; i++) {
      boolean text = i + 1 < length && idTypes.get(i + 1).equals("STRING");
      keyTypes.add(text ? "STRING" : pick("INT", "BIGINT"));
      warehouse.create("c" + i, rows(i, IDS));
      warehouse.sql("ALTER TABLE c%d ADD CONSTRAINT pk PRIMARY KEY (id)".formatted(i));
    }
    warehouse.sql(
        "CALL molap.system.create_path_index('db.idx', array(%s), %d)"
            .formatted(
                IntStream.range(0, length)
                    .mapToObj(i -> "'db.c" + i + ".ref'")
                    .collect(joining(",")),
                1 + random.nextInt(5)));
  }

  int length() {
    return idTypes.size();
  }

  Random random() {
    return random;
  }

  void append(int table) {
    warehouse.append("c" + table, rows(table, 15));
  }

  /** A look-up and the condition on {@code ref} that it means. */
  record Request(String lookup, String condition) {}

  Request request() {
    int lower = random.nextInt(VALUES) - 5;
    if (random.nextInt(3) == 0) {
      int upper = lower + random.nextInt(12);
      return request(lower + ", " + upper, "BETWEEN %d AND %d".formatted(lower, upper));
    }
    String values =
        random
            .ints(1 + random.nextInt(8), -5, VALUES)
            .mapToObj(String::valueOf)
            .collect(joining(","));
    return request("array(" + values + ")", "IN (" + values + ")");
  }

  static Request request(String arguments, String test) {
    return new Request("SELECT * FROM molap_path_lookup('molap.db.idx', " + arguments + ")", test);
  }

  /** The answer of stock Spark's joins, sorted. */
  List<String> expected(Request request) {
    StringBuilder joins = new StringBuilder("SELECT DISTINCT t0.id FROM " + references(0));
    for (int i = 1; i < length(); i++) {
      joins.append(" JOIN %s ON t%d.ref = t%d.id".formatted(references(i), i - 1, i));
    }
    joins.append(" WHERE t%d.ref %s".formatted(length() - 1, request.condition()));
    return sorted(Answers.lines(warehouse.stock().sql(joins.toString()).collectAsList()));
  }

  List<String> actual(Request request) {
    return sorted(warehouse.lines(request.lookup()));
  }

  private static List<String> sorted(List<String> lines) {
    return lines.stream().sorted().toList();
  }

  private String references(int table) {
    return "(SELECT id, %s AS ref FROM c%d) t%d"
        .formatted(arrays.get(table) ? "explode(ref)" : "ref", table, table);
  }

  /** Ids are drawn at random, so some repeat, and some that are referred to come later or never. */
  private String rows(int table, int count) {
    int targets = table == length() - 1 ? VALUES : IDS;
    String type = arrays.get(table) ? "ARRAY<" + keyTypes.get(table) + ">" : keyTypes.get(table);
    String rows =
        IntStream.range(0, count)
            .mapToObj(row -> "(%s, %s)".formatted(key(IDS), reference(arrays.get(table), targets)))
            .collect(joining(","));
    return "SELECT CAST(id AS %s) id, CAST(ref AS %s) ref FROM VALUES %s t(id, ref)"
        .formatted(idTypes.get(table), type, rows);
  }

  private String reference(boolean array, int targets) {
    if (!array || random.nextInt(10) == 0) {
      return array ? "NULL" : key(targets);
    }
    return IntStream.range(0, random.nextInt(4))
        .mapToObj(i -> key(targets))
        .collect(joining(",", "array(", ")"));
  }

  private String key(int bound) {
    return random.nextInt(15) == 0 ? "NULL" : String.valueOf(random.nextInt(bound) - 5);
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
