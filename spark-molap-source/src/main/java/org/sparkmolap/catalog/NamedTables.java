package org.sparkmolap.catalog;

import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.sparkmolap.base.plan.Seqs;
import scala.collection.immutable.Seq;

/** Looks tables up by name, for rules that run before Spark has done so. */
final class NamedTables {
  private NamedTables() {}

  /** Empty if there is no such table, or it is not molap's. */
  static Optional<SparkTable> find(SparkSession spark, Seq<String> name) {
    return Seqs.optional(spark.sessionState().analyzer().CatalogAndIdentifier().unapply(name))
        .flatMap(split -> find(split._1(), split._2()));
  }

  static Optional<SparkTable> find(CatalogPlugin catalog, Identifier name) {
    return load(catalog, name).filter(SparkTable.class::isInstance).map(SparkTable.class::cast);
  }

  static Optional<Table> load(CatalogPlugin catalog, Identifier name) {
    if (!(catalog instanceof TableCatalog tables)) {
      return Optional.empty();
    }
    try {
      return Optional.of(tables.loadTable(name));
    } catch (NoSuchTableException absent) {
      return Optional.empty();
    }
  }

  /** Such a view hides a table of its name. */
  static boolean isTemporaryView(SparkSession spark, Seq<String> name) {
    return spark.sessionState().catalog().isTempView(name);
  }
}
