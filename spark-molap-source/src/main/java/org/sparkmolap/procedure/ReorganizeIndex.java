package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.sparkmolap.index.LevelReport;
import org.sparkmolap.index.PathIndex;
import org.sparkmolap.index.Reorganization;

final class ReorganizeIndex extends Procedure {
  ReorganizeIndex() {
    super(
        "reorganize_index",
        "Changes the partitioning of a path index, level by level, while look-ups go on.",
        LevelReport.CHANGE_COLUMNS,
        required("name", StringType),
        optional("partitions", IntegerType),
        optional("hash", StringType),
        optional("granularity", IntegerType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    PathIndex index = new PathIndex(arguments.warehouse(), arguments.qualifiedName("name"));
    return LevelReport.of(
        index,
        new Reorganization(arguments.spark(), index, arguments.optionalInt("granularity"))
            .run(arguments.optionalInt("partitions"), arguments.optionalString("hash")));
  }
}
