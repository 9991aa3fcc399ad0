package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.StoredFiles;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.upkeep.Audit;
import scala.Tuple2;

final class Verify extends Procedure {

  Verify() {
    super(
        "verify",
        "Reads every byte of a table's snapshots and of its derived data, and reports damaged files.",
        "object STRING, status STRING, files_checked INT, file STRING, problem STRING",
        required("table", StringType));
  }

  @Override
  List<Row> run(Arguments arguments) {
    Table table = arguments.table("table");
    List<Row> rows = new ArrayList<>(report(arguments.spark(), "table " + table, Audit.of(table)));
    for (Derivation<?> derived : arguments.derived().from(table)) {
      rows.addAll(report(arguments.spark(), derived.label(), Audit.of(derived)));
    }
    return rows;
  }

  /** One row for each problem, or one that says that there is none. */
  private static List<Row> report(SparkSession spark, String object, Audit audit) {
    List<Audit.Problem> problems = new ArrayList<>(audit.problems());
    problems.addAll(readDataFiles(spark, audit));
    int files = audit.metadataFiles() + (int) audit.dataFiles().count();
    if (problems.isEmpty()) {
      return List.of(RowFactory.create(object, "ok", files, null, null));
    }
    return problems.stream()
        .map(
            problem ->
                RowFactory.create(object, "damaged", files, problem.file(), problem.message()))
        .toList();
  }

  private static List<Audit.Problem> readDataFiles(SparkSession spark, Audit audit) {
    return audit.dataFiles().onExecutors(spark).map(Verify::damaged).collect().stream()
        .map(problem -> new Audit.Problem(problem._1(), problem._2()))
        .toList();
  }

  private static List<Tuple2<String, String>> damaged(
      Location root, List<Tuple2<String, String>> files) {
    List<Tuple2<String, String>> problems = new ArrayList<>();
    for (Tuple2<String, String> file : files) {
      Path path = new Path(root.path(), file._1());
      try {
        StoredFiles.verify(root.storage(), path, Long.parseLong(file._2()));
      } catch (IOException | UnreadableFileException | UncheckedIOException e) {
        problems.add(new Tuple2<>(path.toString(), String.valueOf(e.getMessage())));
      }
    }
    return problems;
  }
}
