package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.phi.layout.Layout;
import org.sparkmolap.table.CachedQueries;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.log.CommitLog;

final class DropPhiPartition extends Procedure {
  DropPhiPartition() {
    super(
        "drop_phi_partition",
        "Deletes a namespace's layout. The tables stay as they are.",
        "namespace STRING, dropped BOOLEAN",
        required("namespace", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    Namespace namespace = arguments.namespace("namespace");
    CommitLog<Layout> log = Layout.log(namespace);
    boolean existed = log.exists();
    log.drop();
    CachedQueries.refreshReadersOf(namespace.folder());
    return List.of(RowFactory.create(namespace.name(), existed));
  }
}
