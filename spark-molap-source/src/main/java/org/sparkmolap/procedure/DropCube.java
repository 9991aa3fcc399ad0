package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.cube.Cube;
import org.sparkmolap.table.CachedQueries;
import org.sparkmolap.table.Table;

final class DropCube extends Procedure {
  DropCube() {
    super(
        "drop_cube",
        "Deletes a cube. The table's rows stay.",
        "dropped STRING",
        required("table", StringType),
        required("name", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    String name = arguments.string("name");
    Table table = arguments.table("table");
    new Cube(table, name).drop();
    CachedQueries.refreshReadersOf(table.folder());
    return List.of(RowFactory.create(name));
  }
}
