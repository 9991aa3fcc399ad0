package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.index.PathIndex;

final class DropIndex extends Procedure {
  DropIndex() {
    super("drop_index", "Deletes a path index.", "dropped STRING", required("name", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    PathIndex index = new PathIndex(arguments.warehouse(), arguments.qualifiedName("name"));
    index.drop();

    return List.of(RowFactory.create(index.toString()));
  }
}
