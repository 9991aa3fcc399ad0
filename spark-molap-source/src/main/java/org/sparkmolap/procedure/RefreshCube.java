package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.cube.Cube;
import org.sparkmolap.cube.CubeStatus;

final class RefreshCube extends Procedure {
  RefreshCube() {
    super(
        "refresh_cube",
        "Applies a table's changes to its cube, or builds the cube anew if they do not suffice.",
        "name STRING, cuboids BIGINT, cells BIGINT, size_in_bytes BIGINT, rows_read BIGINT, incremental BOOLEAN",
        required("table", StringType),
        required("name", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    Cube.Outcome outcome =
        new Cube(arguments.table("table"), arguments.string("name"))
            .refreshAndReport(arguments.spark());
    CubeStatus cube = outcome.status();
    return List.of(
        RowFactory.create(
            cube.name(),
            cube.cuboids(),
            cube.cells(),
            cube.bytes(),
            outcome.factsRead(),
            outcome.incremental()));
  }
}
