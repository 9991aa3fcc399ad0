package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.sparkmolap.cube.Cube;
import org.sparkmolap.cube.CubeDefinition;
import org.sparkmolap.cube.CubeStatus;
import org.sparkmolap.cube.array.ParallelMethod;

final class CreateCube extends Procedure {
  CreateCube() {
    super(
        "create_cube",
        "Builds a cube, from which queries on the table are then answered.",
        "name STRING, cuboids BIGINT, cells BIGINT, size_in_bytes BIGINT, rows_read BIGINT",
        required("table", StringType),
        required("name", StringType),
        required("dimensions", DataTypes.createArrayType(StringType)),
        required("measures", DataTypes.createArrayType(StringType)),
        optional("method", StringType),
        optional("max_dimensions", IntegerType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    List<String> dimensions = arguments.strings("dimensions");
    CubeDefinition definition =
        new CubeDefinition(
            dimensions,
            arguments.strings("measures"),
            method(arguments),
            Math.min(
                dimensions.size(),
                arguments.optionalInt("max_dimensions").orElse(Integer.MAX_VALUE)));
    Cube.Outcome outcome =
        new Cube(arguments.table("table"), arguments.string("name"))
            .create(arguments.spark(), definition);
    CubeStatus cube = outcome.status();
    return List.of(
        RowFactory.create(
            cube.name(), cube.cuboids(), cube.cells(), cube.bytes(), outcome.factsRead()));
  }

  private static ParallelMethod method(Arguments arguments) {
    String name = arguments.optionalString("method").orElse("layered");
    return Arrays.stream(ParallelMethod.values())
        .filter(method -> method.name().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(
            () -> arguments.invalid("method", "is '" + name + "'", "'layered' or 'simple'"));
  }
}
