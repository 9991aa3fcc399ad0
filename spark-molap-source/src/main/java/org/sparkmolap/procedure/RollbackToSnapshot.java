package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.LongType;
import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

final class RollbackToSnapshot extends Procedure {
  RollbackToSnapshot() {
    super(
        "rollback_to_snapshot",
        "Commits a new snapshot with the rows and the definition of an older one.",
        "previous_snapshot_id BIGINT, current_snapshot_id BIGINT",
        required("table", StringType),
        required("snapshot_id", LongType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    Table table = arguments.table("table");
    long version =
        arguments
            .optionalLong("snapshot_id")
            .orElseThrow(() -> arguments.invalid("snapshot_id", "is NULL", "a version"));
    Snapshot previous = table.current();
    Snapshot current = AutoRefresh.after(table.begin(previous)).rollBackTo(table.snapshot(version));
    return List.of(RowFactory.create(previous.version(), current.version()));
  }
}
