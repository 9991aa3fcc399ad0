package org.sparkmolap.workload;

import static java.util.stream.Collectors.joining;

import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A workload's tables in the session's current catalog, in a namespace of the workload's name. */
public final class MolapTables {
  private final SparkSession spark;
  private final Workload workload;

  /** Makes the namespace, if need be, and makes it the session's current one. */
  public MolapTables(SparkSession spark, Workload workload) {
    this.spark = spark;
    this.workload = workload;
    spark.sql("CREATE NAMESPACE IF NOT EXISTS " + workload.name());
    spark.sql("USE " + workload.name());
  }

  public void load(String table, Dataset<Row> rows, Map<String, String> properties) {
    var writer = rows.writeTo(table).using("molap");
    properties.forEach(writer::tableProperty);
    writer.createOrReplace();
  }

  public void declareKeys() {
    workload.keyStatements().forEach(spark::sql);
  }

  /**
   * Calls {@code phi_partition}, and returns its report.
   *
   * @param arguments values as text, by the names of the procedure's parameters
   */
  public Dataset<Row> layOut(Map<String, String> arguments) {
    String rest =
        arguments.entrySet().stream()
            .map(argument -> ", " + argument.getKey() + " => " + literal(argument.getValue()))
            .collect(joining());
    return spark.sql(
        "CALL system.phi_partition(namespace => '" + workload.name() + "'" + rest + ")");
  }

  private static String literal(String value) {
    return value.matches("[0-9.]+|true|false")
        ? value
        : org.apache.spark.sql.catalyst.expressions.Literal$.MODULE$.apply(value).sql();
  }
}
