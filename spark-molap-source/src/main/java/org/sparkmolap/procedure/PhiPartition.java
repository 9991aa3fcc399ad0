package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.BooleanType;
import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.Comparator;
import java.util.List;
import org.apache.spark.sql.Row;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.phi.layout.Layout;
import org.sparkmolap.phi.layout.LayoutBuilder;
import org.sparkmolap.phi.layout.Request;
import org.sparkmolap.phi.layout.RoleReport;
import org.sparkmolap.table.Namespace;

final class PhiPartition extends Procedure {
  PhiPartition() {
    super(
        "phi_partition",
        "Lays out a namespace's tables along their keys, or brings the layout up to date.",
        RoleReport.COLUMNS + ", table_rows_written BIGINT",
        required("namespace", StringType),
        optional("buckets", IntegerType),
        optional("placements", StringType),
        optional("storage_budget", DoubleType),
        optional("dry_run", BooleanType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    Request request =
        new Request(
            arguments.optionalInt("buckets").orElse(null),
            arguments.optionalString("placements").orElse(null),
            arguments.optionalDouble("storage_budget").orElse(null));
    Namespace namespace = arguments.namespace("namespace");
    LayoutBuilder builder = new LayoutBuilder(arguments.spark(), namespace);
    Layout plan = builder.plan(request);
    Layout layout = arguments.flag("dry_run") ? plan : builder.build(plan);
    return layout.roles().stream()
        .sorted(Comparator.comparing(Role::placement))
        .map(
            role ->
                RoleReport.of(namespace, layout, role, builder.rowsWritten(layout, role.table())))
        .toList();
  }
}
