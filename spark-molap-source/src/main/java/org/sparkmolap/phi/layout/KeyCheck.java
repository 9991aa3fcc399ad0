package org.sparkmolap.phi.layout;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Namespace;

/** Checks primary keys, which writes do not enforce and on which a layout depends. */
final class KeyCheck {
  private KeyCheck() {}

  /** Fails if the key of one of these rows of the table is NULL, or is that of another row. */
  static void check(Frames frames, String table, FileSet rows) {
    List<String> columns = frames.sources().primaryKey(table);
    if (columns.isEmpty() || rows.rows() == 0) {
      return;
    }
    Key key = frames.primaryKey(table);
    Dataset<Row> added = frames.read(rows);
    Namespace namespace = frames.sources().namespace();
    String name = "%s(%s)".formatted(table, String.join(", ", columns));
    String constraint = frames.sources().snapshot(table).primaryKey().orElseThrow().name();
    if (!added.where(not(key.hasNoNull())).isEmpty()) {
      throw SourceError.NULL_PRIMARY_KEY.with(namespace, name, constraint).illegalArgument();
    }
    Column[] values = key.names().stream().map(functions::col).toArray(Column[]::new);
    Column text =
        functions.concat_ws(
            ", ", Stream.of(values).map(v -> v.cast("string")).toArray(Column[]::new));
    List<Row> repeated =
        frames
            .atLeast(frames.all(table), key, key.renamed(added))
            .groupBy(values)
            .count()
            .where(col("count").gt(lit(1)))
            .select(text, col("count"))
            .takeAsList(1);
    for (Row row : repeated) {
      String value = values.length == 1 ? row.getString(0) : "(" + row.getString(0) + ")";
      String times = row.getLong(1) == 2 ? "twice" : row.getLong(1) + " times";
      throw SourceError.DUPLICATE_PRIMARY_KEY
          .with(namespace, name, value, times, constraint)
          .illegalArgument();
    }
  }
}
