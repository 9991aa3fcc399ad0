package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.sparkmolap.index.Indexer;
import org.sparkmolap.index.LevelReport;
import org.sparkmolap.index.PathIndex;

final class RefreshIndex extends Procedure {
  RefreshIndex() {
    super(
        "refresh_index",
        "Brings a path index up to date with its tables.",
        LevelReport.CHANGE_COLUMNS,
        required("name", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    PathIndex index = new PathIndex(arguments.warehouse(), arguments.qualifiedName("name"));
    return LevelReport.of(index, new Indexer(arguments.spark(), index).refresh());
  }
}
