package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.sparkmolap.index.LevelReport;
import org.sparkmolap.index.PathIndex;
import org.sparkmolap.table.Namespace;

final class ListIndexes extends Procedure {
  ListIndexes() {
    super(
        "list_indexes",
        "Shows each level of the path indexes of a namespace, or of all namespaces.",
        LevelReport.COLUMNS,
        optional("namespace", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    List<Namespace> namespaces =
        arguments.optionalString("namespace").isPresent()
            ? List.of(arguments.namespace("namespace"))
            : arguments.warehouse().namespaces();
    return LevelReport.of(
        namespaces.stream()
            .flatMap(namespace -> PathIndex.in(arguments.warehouse(), namespace).stream())
            .toList());
  }
}
