package org.sparkmolap.catalog;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.classic.SparkSession;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.mirror.MirrorRule;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.PerQuery;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;

/** The molap catalogs that a session's settings name. */
public final class SessionCatalogs implements MirrorRule.Catalogs {
  private static final String PREFIX = "spark.sql.catalog.";

  private record OfTheQuery() {}

  private final String className;

  /**
   * @param type the class that users name
   */
  public SessionCatalogs(Class<? extends WarehouseCatalog> type) {
    this.className = type.getName();
  }

  @Override
  public List<Warehouse> warehouses(SparkSession spark) {
    return PerQuery.first(new OfTheQuery(), () -> find(spark));
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table open(
      String name, Table table, Snapshot snapshot) {
    return MolapTable.past(name, table, snapshot);
  }

  private List<Warehouse> find(SparkSession spark) {
    Map<String, String> settings = spark.sessionState().conf().settings();
    List<String> names;
    synchronized (settings) {
      names =
          settings.entrySet().stream()
              .filter(
                  setting ->
                      setting.getKey().startsWith(PREFIX)
                          && className.equals(setting.getValue())
                          && settings.containsKey(setting.getKey() + ".warehouse"))
              .map(setting -> setting.getKey().substring(PREFIX.length()))
              .sorted()
              .toList();
    }
    // Not through CatalogManager, which is a class in Spark 4.1 and an interface in 4.3.
    return names.stream()
        .map(
            name ->
                spark
                    .sessionState()
                    .analyzer()
                    .CatalogAndIdentifier()
                    .unapply(Seqs.of(name, Namespace.DEFAULT, "table"))
                    .get()
                    ._1())
        .filter(NamespaceCatalog.class::isInstance)
        .map(catalog -> ((NamespaceCatalog) catalog).warehouse())
        .toList();
  }
}
