package org.sparkmolap.mirror.source;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.read.Disguises;
import org.sparkmolap.table.storage.Storage;
import scala.Tuple2;

/**
 * A source as a user names it: a catalog's table, or a format and a path as in {@code
 * parquet.`/path`}.
 */
public record SourceName(List<String> parts) {
  private static final Set<String> FORMATS = Set.of("parquet", "orc", "delta", "iceberg");

  /** With its catalog, so that it means the same whatever namespace is current. */
  public static SourceName of(SparkSession spark, List<String> parts) {
    SourceName given = new SourceName(parts);
    if (given.isPath()) {
      return new SourceName(List.of(parts.get(0), given.folder(spark).toString()));
    }
    if (spark.sessionState().catalog().isTempView(Seqs.from(parts))) {
      throw given.refusal("it is a temporary view. Name the table that it reads");
    }
    Tuple2<CatalogPlugin, Identifier> split = given.split(spark);
    return in(split._1(), split._2());
  }

  /** The tables of a namespace, or the folders in a folder. */
  public static List<SourceName> allIn(SparkSession spark, List<String> parts) {
    SourceName given = new SourceName(parts);
    try {
      if (given.isPath()) {
        Path folder = given.folder(spark);
        return Stream.of(
                folder.getFileSystem(spark.sessionState().newHadoopConf()).listStatus(folder))
            .filter(FileStatus::isDirectory)
            .map(FileStatus::getPath)
            .filter(child -> !child.getName().matches("(?s)[._].*"))
            .sorted()
            .map(child -> new SourceName(List.of(parts.get(0), child.toString())))
            .toList();
      }
      Tuple2<CatalogPlugin, Identifier> split =
          new SourceName(Stream.concat(parts.stream(), Stream.of("table")).toList()).split(spark);
      if (!(split._1() instanceof TableCatalog catalog)) {
        throw given.refusal("its catalog has no tables. Name another");
      }
      return Stream.of(catalog.listTables(split._2().namespace()))
          .sorted(Comparator.comparing(Identifier::name))
          .map(table -> in(catalog, table))
          .toList();
    } catch (IOException | NoSuchNamespaceException e) {
      throw given.unreadable(e);
    }
  }

  /** What a mirror of it is called unless the user says. */
  public String tableName() {
    return isPath() ? new Path(parts.get(1)).getName() : parts.get(parts.size() - 1);
  }

  /** The source as it is now, whatever the session has cached of it. */
  public SourceTable open(SparkSession spark) {
    LogicalPlan plan;
    try {
      plan = read(spark).queryExecution().analyzed();
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      throw unreadable(e);
    }
    // Whatever else lies above the relation may be a filter or a mask that this user must not get
    // past.
    return Sources.of(spark, Disguises.under(plan))
        .orElseThrow(
            () ->
                refusal(
                    "it is not a plain read of the newest rows of a Parquet, ORC, Iceberg or Delta table. Name such a table, and no view, version or branch, and do not ignore corrupt or missing files"));
  }

  public IllegalArgumentException refusal(String why) {
    return SourceError.MIRROR_REFUSED.with(this, why).illegalArgument();
  }

  /** As SQL. */
  @Override
  public String toString() {
    return parts.stream().map(QuotingUtils::quoteIfNeeded).collect(Collectors.joining("."));
  }

  private Dataset<Row> read(SparkSession spark) {
    if (isPath()) {
      String format = parts.get(0).toLowerCase(Locale.ROOT);
      // Spark's own readers take a path as a pattern.
      return spark
          .read()
          .format(format)
          .load(
              format.matches("parquet|orc")
                  ? parts.get(1).replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0")
                  : parts.get(1));
    }
    Tuple2<CatalogPlugin, Identifier> split = split(spark);
    if (split._1() instanceof TableCatalog catalog) {
      catalog.invalidateTable(split._2());
    }
    return spark.table(toString());
  }

  private boolean isPath() {
    return parts.size() == 2
        && FORMATS.contains(parts.get(0).toLowerCase(Locale.ROOT))
        && parts.get(1).contains("/");
  }

  private Path folder(SparkSession spark) {
    Path path = new Path(parts.get(1));
    return Storage.attempt(
        "read",
        path,
        () -> path.getFileSystem(spark.sessionState().newHadoopConf()).makeQualified(path));
  }

  private Tuple2<CatalogPlugin, Identifier> split(SparkSession spark) {
    return spark.sessionState().analyzer().CatalogAndIdentifier().unapply(Seqs.from(parts)).get();
  }

  private IllegalArgumentException unreadable(Exception cause) {
    return SourceError.MIRROR_REFUSED
        .with(
            this,
            "this session cannot read it. Check its name and its catalog. The cause: "
                + StringUtils.stripEnd(
                    String.valueOf(cause.getMessage()).lines().findFirst().orElse(""), "."))
        .illegalArgument(cause);
  }

  private static SourceName in(CatalogPlugin catalog, Identifier table) {
    return new SourceName(
        Stream.of(List.of(catalog.name()), List.of(table.namespace()), List.of(table.name()))
            .flatMap(List::stream)
            .toList());
  }
}
