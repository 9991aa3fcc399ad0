package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.TimestampType;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.table.CachedQueries;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.upkeep.Expiry;
import org.sparkmolap.table.upkeep.Retention;

final class ExpireSnapshots extends Procedure {
  ExpireSnapshots() {
    super(
        "expire_snapshots",
        "Deletes old snapshots of a table and of its derived data, and the files that only they use.",
        "deleted_data_files_count BIGINT, deleted_manifest_files_count BIGINT, deleted_snapshots_count BIGINT",
        required("table", StringType),
        optional("older_than", TimestampType),
        optional("retain_last", IntegerType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    Table table = arguments.table("table");
    Optional<Instant> olderThan = arguments.optionalTimestamp("older_than");
    int retainLast = arguments.optionalInt("retain_last").orElse(1);
    if (retainLast < 1) {
      throw arguments.invalid("retain_last", "is " + retainLast, "at least 1");
    }
    Expiry.Result result = Expiry.expire(table, new Retention(olderThan, retainLast));
    for (Derivation<?> derived : arguments.derived().from(table)) {
      // There is no time travel in derived data, so only its newest state counts.
      result = result.plus(Expiry.expire(derived, new Retention(olderThan, 1)));
    }
    if (result.dataFiles() + result.manifests() > 0) {
      CachedQueries.refreshReadersOf(table.namespace().orElseThrow().folder());
    }
    return List.of(RowFactory.create(result.dataFiles(), result.manifests(), result.snapshots()));
  }
}
