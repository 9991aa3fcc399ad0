package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.BooleanType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.TimestampType;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.table.CachedQueries;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.upkeep.Orphans;

final class RemoveOrphanFiles extends Procedure {
  private static final Duration DEFAULT_AGE = Duration.ofDays(3);

  RemoveOrphanFiles() {
    super(
        "remove_orphan_files",
        "Deletes files of a table and of its derived data that no snapshot refers to.",
        "orphan_file_location STRING",
        required("table", StringType),
        optional("older_than", TimestampType),
        optional("dry_run", BooleanType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    Table table = arguments.table("table");
    Instant olderThan =
        arguments.optionalTimestamp("older_than").orElseGet(() -> Instant.now().minus(DEFAULT_AGE));
    Orphans orphans = new Orphans(olderThan, arguments.flag("dry_run"));
    List<Path> removed = new ArrayList<>(orphans.remove(table));
    arguments.derived().from(table).forEach(derived -> removed.addAll(orphans.remove(derived)));
    if (!removed.isEmpty() && !arguments.flag("dry_run")) {
      CachedQueries.refreshReadersOf(table.namespace().orElseThrow().folder());
    }
    return removed.stream().map(file -> RowFactory.create(file.toString())).toList();
  }
}
