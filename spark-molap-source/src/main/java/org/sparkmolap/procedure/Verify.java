package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.file.DataFileReader;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.storage.HadoopConfigurations;
import org.sparkmolap.table.upkeep.Audit;
import scala.Tuple2;

final class Verify extends Procedure {
  private static final int TASKS_PER_CORE = 4;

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
    int files = audit.metadataFiles() + audit.dataFiles().size();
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
    List<Tuple2<String, Long>> files = new ArrayList<>();
    audit
        .dataFiles()
        .forEach((path, file) -> files.add(new Tuple2<>(path.toString(), file.bytes())));
    if (files.isEmpty()) {
      return List.of();
    }
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Broadcast<SerializableConfiguration> conf =
        HadoopConfigurations.broadcast(spark.sparkContext(), spark.sessionState().newHadoopConf());
    return context
        .parallelize(files, Math.min(files.size(), TASKS_PER_CORE * context.defaultParallelism()))
        .flatMap(
            file -> {
              try {
                DataFileReader.verify(conf.value().value(), new Path(file._1()), file._2());
                return List.<Tuple2<String, String>>of().iterator();
              } catch (IOException | UnreadableFileException | UncheckedIOException e) {
                return List.of(new Tuple2<>(file._1(), String.valueOf(e.getMessage()))).iterator();
              }
            })
        .collect()
        .stream()
        .map(problem -> new Audit.Problem(problem._1(), problem._2()))
        .toList();
  }
}
