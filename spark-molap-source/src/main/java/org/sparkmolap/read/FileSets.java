package org.sparkmolap.read;

import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.read.filter.FilterTranslator;
import org.sparkmolap.table.DataFile;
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

  /** The same, with the two columns of each row's {@link RowAddress} after the stored ones. */
  public static Dataset<Row> addressed(SparkSession spark, FileSet files) {
    return org.apache.spark.sql.classic.Dataset.ofRows(
        (org.apache.spark.sql.classic.SparkSession) spark,
        DataSourceV2Relation.create(
            new BareTable(files, files.root().toString(), files, true),
            Option.empty(),
            Option.empty()));
  }

  /** The files that hold only rows that meet some filters, as their summaries show. */
  public static List<DataFile> whollyMatching(FileSet files, List<Expression> filters) {
    if (!filters.stream().allMatch(filter -> FilterTranslator.isExact(files.schema(), filter))) {
      return List.of();
    }
    return matching(files, filters)
        .files(Selection.of(files.schema(), new StructType(), filters)::matchesWholly);
  }

  /** The files that may hold a row that meets some filters, with all their summaries. */
  public static FileSet matching(FileSet files, List<Expression> filters) {
    return Selection.of(files.schema(), new StructType(), filters)
        .among(files, UnaryOperator.identity(), found -> {});
  }

  /** The rows as a resolved plan, whose scan node shows this name. */
  public static DataSourceV2Relation relation(FileSet files, String name) {
    return relation(files, name, files);
  }

  /** The same for derived files, in whose place {@code Dataset.inputFiles} lists their origin. */
  public static DataSourceV2Relation relation(FileSet files, String name, FileSet origin) {
    return DataSourceV2Relation.create(
        new BareTable(files, name, origin, false), Option.empty(), Option.empty());
  }
}
