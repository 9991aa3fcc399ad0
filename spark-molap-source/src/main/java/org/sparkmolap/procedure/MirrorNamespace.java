package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.classic.SparkSession;
import org.sparkmolap.mirror.Mirror;
import org.sparkmolap.mirror.source.SourceName;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.derived.LifeCycle;

final class MirrorNamespace extends Procedure {
  MirrorNamespace() {
    super(
        "mirror_namespace",
        "Mirrors each table of another catalog's namespace, or each folder in a folder.",
        CreateMirror.COLUMNS + ", problem STRING",
        required("source", StringType),
        required("namespace", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    List<String> parts = arguments.parts("namespace");
    String name =
        arguments
            .names()
            .qualified(
                Stream.concat(parts.stream(), Stream.of("table")).toList(), arguments.action())
            .namespace();
    Namespace namespace = arguments.warehouse().namespace(name);
    List<SourceName> sources =
        SourceName.allIn((SparkSession) arguments.spark(), arguments.parts("source"));
    namespace.keep();
    return sources.stream().map(source -> mirror(arguments, namespace, source)).toList();
  }

  /** One failure stops no other table. */
  private static Row mirror(Arguments arguments, Namespace namespace, SourceName source) {
    try {
      Mirror mirror = new Mirror(arguments.warehouse(), namespace.table(source.tableName()));
      CreateMirror.create(arguments, mirror, source, List.of());
      return RowFactory.create(Arrays.copyOf(CreateMirror.describe(mirror).toArray(), 7));
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      if (LifeCycle.isCancellation(e)) {
        throw e;
      }
      return RowFactory.create(
          namespace + "." + source.tableName(),
          source.toString(),
          null,
          null,
          null,
          null,
          String.valueOf(e.getMessage()));
    }
  }
}
