package org.sparkmolap.bench.index;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;

/**
 * Tables c1, c2, ... with the columns id and ref, and the index on their refs.
 *
 * @param tables for each, a query that generates its rows
 */
record IndexedPath(SparkSession spark, String namespace, List<String> tables) {

  /** Creates the tables and the index, unless an earlier run has. */
  void prepare() {
    spark.sql("CREATE NAMESPACE IF NOT EXISTS " + namespace);
    if (!call("list_indexes('" + namespace + "')").isEmpty()) {
      return;
    }
    for (int i = 0; i < tables.size(); i++) {
      if (!spark.catalog().tableExists(table(i))) {
        spark.sql(
            "CREATE TABLE %s USING molap CLUSTER BY (id) AS %s".formatted(table(i), tables.get(i)));
        spark.sql("ALTER TABLE %s ADD CONSTRAINT pk PRIMARY KEY (id)".formatted(table(i)));
      }
    }
    String path =
        IntStream.range(0, tables.size())
            .mapToObj(i -> "'" + table(i) + ".ref'")
            .collect(joining(","));
    call("create_path_index('%s.idx', array(%s))".formatted(namespace, path));
  }

  void reorganize(int partitions, String hash, int granularity) {
    call(
        "reorganize_index('%s.idx', %d, '%s', %d)"
            .formatted(namespace, partitions, hash, granularity));
  }

  /** Parses, plans and runs a look-up, and collects its rows. */
  Set<Long> lookup(List<Long> values) {
    return ids(
        spark,
        "SELECT * FROM molap_path_lookup('%s.idx', array(%s))".formatted(namespace, list(values)));
  }

  static Set<Long> ids(SparkSession spark, String query) {
    return spark.sql(query).collectAsList().stream()
        .map(row -> row.getLong(0))
        .collect(Collectors.toSet());
  }

  static String list(List<Long> values) {
    return values.stream().map(String::valueOf).collect(joining(","));
  }

  static void check(Set<Long> found, Set<Long> expected) {
    if (!found.equals(expected)) {
      throw new IllegalStateException("A look-up and the joins gave different rows");
    }
  }

  private List<?> call(String procedure) {
    return spark.sql("CALL system." + procedure).collectAsList();
  }

  private String table(int index) {
    return namespace + ".c" + (index + 1);
  }
}
