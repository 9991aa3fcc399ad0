package org.sparkmolap.read;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.table.FileSet;
import scala.Option;

/** Reads any {@link FileSet}, in any session. */
public final class FileSets {
  private FileSets() {}

  /** The rows as a DataFrame, with all the skipping of a table. Its columns have no ids. */
  public static Dataset<Row> read(SparkSession spark, FileSet files) {
    return org.apache.spark.sql.classic.Dataset.ofRows(
        (org.apache.spark.sql.classic.SparkSession) spark,
        relation(files, files.root().toString()));
  }

  /** The same as a resolved plan, whose scan node shows this name. */
  public static DataSourceV2Relation relation(FileSet files, String name) {
    return relation(files, name, files);
  }

  /** The same for derived files, in whose place {@code Dataset.inputFiles} lists their origin. */
  public static DataSourceV2Relation relation(FileSet files, String name, FileSet origin) {
    return DataSourceV2Relation.create(
        new BareTable(files, name, origin), Option.empty(), Option.empty());
  }

  /** The files' URIs, as {@code input_file_name()} gives them. */
  public static String[] locations(FileSet files) {
    List<String> locations = new ArrayList<>();
    files.forEach(file -> locations.add(file.location(files.root()).toUri().toString()));
    return locations.toArray(String[]::new);
  }
}
