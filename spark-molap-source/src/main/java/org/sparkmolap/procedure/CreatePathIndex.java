package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.createArrayType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.sparkmolap.index.Indexer;
import org.sparkmolap.index.LevelReport;
import org.sparkmolap.index.PathIndex;

final class CreatePathIndex extends Procedure {
  CreatePathIndex() {
    super(
        "create_path_index",
        "Indexes a chain of references, from the values at its end back to its first table.",
        LevelReport.CHANGE_COLUMNS,
        required("name", StringType),
        required("path", createArrayType(StringType)),
        optional("partitions", IntegerType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    PathIndex index = new PathIndex(arguments.warehouse(), arguments.qualifiedName("name"));
    return LevelReport.of(
        index,
        new Indexer(arguments.spark(), index)
            .create(
                arguments.names(), arguments.strings("path"), arguments.optionalInt("partitions")));
  }
}
