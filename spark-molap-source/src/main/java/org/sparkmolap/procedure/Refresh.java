package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;

final class Refresh extends Procedure {
  Refresh() {
    super(
        "refresh",
        "Brings the mirrors, layout, cubes and indexes of a namespace up to date.",
        "kind STRING, name STRING, state_before STRING, action STRING, rows_read BIGINT, problem STRING",
        required("namespace", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    return arguments.derived().in(arguments.warehouse(), arguments.namespace("namespace")).stream()
        .map(derived -> row(derived, LifeCycle.refresh(arguments.spark(), derived)))
        .toList();
  }

  private static Row row(Derivation<?> derived, LifeCycle.Refreshed refreshed) {
    Derivation.Work work = refreshed.work();
    if (work != null) {
      AutoRefresh.wasRefreshed(derived);
    }
    return RowFactory.create(
        derived.kind(),
        derived.name(),
        refreshed.before().state().label(),
        work == null ? "failed" : work.action().name().toLowerCase(Locale.ROOT),
        work == null ? null : work.rowsRead(),
        refreshed.problem());
  }
}
