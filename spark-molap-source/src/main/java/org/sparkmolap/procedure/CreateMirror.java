package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.mirror.Mirror;
import org.sparkmolap.mirror.source.SourceName;
import org.sparkmolap.table.Mirrored;
import org.sparkmolap.table.Snapshot;

final class CreateMirror extends Procedure {
  static final String COLUMNS =
      "table STRING, source STRING, format STRING, version STRING, rows BIGINT, size_in_bytes BIGINT";

  CreateMirror() {
    super(
        "mirror",
        "Copies a Parquet, ORC, Iceberg or Delta table into a mirror, which its queries then read.",
        COLUMNS,
        required("source", StringType),
        required("table", StringType),
        optional("dimensions", DataTypes.createArrayType(StringType)));
  }

  @Override
  List<Row> run(Arguments arguments) {
    SourceName source = SourceName.of((SparkSession) arguments.spark(), arguments.parts("source"));
    Mirror mirror =
        new Mirror(
            arguments.warehouse(), arguments.warehouse().table(arguments.qualifiedName("table")));
    create(
        arguments,
        mirror,
        source,
        arguments.isGiven("dimensions") ? arguments.strings("dimensions") : List.of());
    return List.of(RowFactory.create(describe(mirror).toArray()));
  }

  /** A mirror that exists is refreshed, and its derived data with it. */
  static void create(
      Arguments arguments, Mirror mirror, SourceName source, List<String> dimensions) {
    mirror.create(arguments.spark(), source, dimensions);
    AutoRefresh.of(mirror.table()).run();
  }

  static List<@Nullable Object> describe(Mirror mirror) {
    Snapshot snapshot = mirror.table().current();
    Mirrored held = mirror.held();
    return Arrays.asList(
        mirror.name(),
        held.source(),
        held.format(),
        held.version(),
        snapshot.rows(),
        snapshot.bytes());
  }
}
