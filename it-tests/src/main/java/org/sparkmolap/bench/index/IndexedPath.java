package org.sparkmolap.bench.index;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteSpec;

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
      load(table(i), spark.sql(tables.get(i)));
    }
    String path =
        IntStream.range(0, tables.size())
            .mapToObj(i -> "'%s.%s.ref'".formatted(namespace, table(i)))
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

  /** The rows come in the order of their ids, so they are written with no sample and no shuffle. */
  private void load(String name, Dataset<Row> rows) {
    spark.sql(
        "CREATE TABLE IF NOT EXISTS %s.%s (%s, PRIMARY KEY (id)) USING molap"
            .formatted(namespace, name, rows.schema().asNullable().toDDL()));
    MolapCatalog catalog = (MolapCatalog) spark.sessionState().catalogManager().currentCatalog();
    Table table = catalog.warehouse().namespace(namespace).table(name);
    Snapshot empty = table.current();
    if (empty.rows() == 0) {
      WriteSpec spec = WriteSpec.into(table.location(), DataFile.FOLDER, empty.schema());
      table.begin(empty).append(FileSetWriter.write(rows, spec.withoutShuffle()));
    }
  }

  private List<?> call(String procedure) {
    return spark.sql("CALL system." + procedure).collectAsList();
  }

  private static String table(int index) {
    return "c" + (index + 1);
  }
}
