package org.sparkmolap.workload;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A generated warehouse at one scale: its tables, their keys and the queries on them. */
public interface Workload {
  /** A plain lower-case name, fit for a folder or a namespace. */
  String name();

  double scale();

  List<String> tables();

  /** The table's rows, the same at each call. Nothing is generated until they are read. */
  Dataset<Row> generate(SparkSession spark, String table);

  /** Statements that declare the keys of tables in the current namespace, primary keys first. */
  List<String> keyStatements();

  /** Spark SQL by query name, in the workload's order. Tables are named without a namespace. */
  Map<String, String> queries();
}
