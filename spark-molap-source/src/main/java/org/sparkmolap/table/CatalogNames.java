package org.sparkmolap.table;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;

/** Resolves names that arrive as text, such as {@code 'db.t'}, within one catalog of a session. */
public record CatalogNames(SparkSession spark, String catalog, Warehouse warehouse) {

  /** The session's current namespace if it is in this catalog, and else the default one. */
  public String currentNamespace() {
    String current = spark.catalog().currentDatabase();
    return spark.catalog().currentCatalog().equals(catalog) && !current.isEmpty()
        ? parts(current, "use the current namespace").get(0)
        : Namespace.DEFAULT;
  }

  /** Splits a name as SQL does. */
  public List<String> parts(String text, String action) {
    return parts(spark, text, action);
  }

  /** The same where the catalog is not yet known. */
  public static List<String> parts(SparkSession spark, String text, String action) {
    try {
      return Seqs.list(spark.sessionState().sqlParser().parseMultipartIdentifier(text));
    } catch (ParseException e) {
      throw SourceError.INVALID_NAME.with(action, text).illegalArgument(e);
    }
  }

  /** The name of a table or an index, which need not exist: {@code [[catalog.]namespace.]name}. */
  public TableName qualified(List<String> parts, String action) {
    return qualify(parts, catalog, currentNamespace())
        .orElseThrow(
            () ->
                SourceError.NAME_IN_OTHER_CATALOG
                    .with(action, String.join(".", parts), catalog)
                    .illegalArgument());
  }

  /** Empty if the name has too many parts, or lies in another catalog. */
  public static Optional<TableName> qualify(List<String> parts, String catalog, String namespace) {
    int size = parts.size();
    return size > 3 || (size == 3 && !parts.get(0).equalsIgnoreCase(catalog))
        ? Optional.empty()
        : Optional.of(
            new TableName(size == 1 ? namespace : parts.get(size - 2), parts.get(size - 1)));
  }

  /** A table that exists. */
  public Table table(List<String> parts, String action) {
    TableName name = qualified(parts, action);
    Table table = warehouse.table(name);
    if (!table.exists()) {
      throw Names.noTable(action, namespace(List.of(name.namespace()), action), name.name());
    }
    return table;
  }

  /** A namespace that exists: {@code [catalog.]namespace}. */
  public Namespace namespace(List<String> parts, String action) {
    if (parts.size() == 1 || (parts.size() == 2 && parts.get(0).equalsIgnoreCase(catalog))) {
      Namespace namespace = warehouse.namespace(parts.get(parts.size() - 1));
      if (namespace.exists()) {
        return namespace;
      }
    }
    throw SourceError.NO_SUCH_NAMESPACE
        .with(action, String.join(".", parts), Names.choices("namespaces", warehouse.namespaces()))
        .illegalArgument();
  }
}
