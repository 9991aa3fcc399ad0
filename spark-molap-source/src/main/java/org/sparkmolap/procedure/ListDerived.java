package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.Freshness;
import org.sparkmolap.table.derived.LifeCycle;

final class ListDerived extends Procedure {
  ListDerived() {
    super(
        "list_derived",
        "Shows how the mirrors, layout, cubes and indexes of a namespace stand to their tables.",
        "kind STRING, name STRING, sources ARRAY<STRING>, state STRING, pending_rows BIGINT, size_in_bytes BIGINT, problem STRING",
        required("namespace", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    return arguments.derived().in(arguments.warehouse(), arguments.namespace("namespace")).stream()
        .map(ListDerived::row)
        .toList();
  }

  private static Row row(Derivation<?> derived) {
    LifeCycle.Status status = LifeCycle.status(derived);
    Freshness freshness = status.freshness();
    return RowFactory.create(
        derived.kind(),
        derived.name(),
        status.sources(),
        freshness.state().label(),
        freshness.state() == Freshness.State.INVALID || freshness.pendingRows() == Freshness.UNKNOWN
            ? null
            : freshness.pendingRows(),
        status.bytes(),
        status.problem());
  }
}
