package org.sparkmolap.catalog;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.NamespaceAlreadyExistsException;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NonEmptyNamespaceException;
import org.apache.spark.sql.connector.catalog.NamespaceChange;
import org.apache.spark.sql.connector.catalog.SupportsNamespaces;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.mirror.Registry;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.storage.NamedFolders;

/** The part of the catalog that holds the warehouse and its namespaces, which do not nest. */
public abstract class NamespaceCatalog implements SupportsNamespaces {
  private String name = "molap";
  private @Nullable CatalogWarehouse warehouse;

  @Override
  public void initialize(String catalogName, CaseInsensitiveStringMap options) {
    String location = options.get("warehouse");
    if (location == null || location.isBlank()) {
      throw SourceError.NO_WAREHOUSE.with(catalogName).illegalArgument();
    }
    name = catalogName;
    warehouse =
        new CatalogWarehouse(
            SparkSession.active(), catalogName, location, options.asCaseSensitiveMap());
  }

  @Override
  public String name() {
    return name;
  }

  public Warehouse warehouse() {
    return Objects.requireNonNull(warehouse, "Spark initializes a catalog before it uses it")
        .current();
  }

  @Override
  public String[] defaultNamespace() {
    return new String[] {Namespace.DEFAULT};
  }

  @Override
  public String[][] listNamespaces() {
    return warehouse().namespaces().stream()
        .map(namespace -> new String[] {namespace.name()})
        .toArray(String[][]::new);
  }

  @Override
  public String[][] listNamespaces(String[] parent) throws NoSuchNamespaceException {
    if (parent.length == 0) {
      return listNamespaces();
    }
    existing(parent);
    return new String[0][];
  }

  @Override
  public boolean namespaceExists(String[] namespace) {
    return find(namespace).filter(Namespace::exists).isPresent();
  }

  @Override
  public Map<String, String> loadNamespaceMetadata(String[] namespace)
      throws NoSuchNamespaceException {
    Namespace found = existing(namespace);
    Map<String, String> properties = new HashMap<>(found.properties());
    properties.put(PROP_LOCATION, found.folder().toString());
    return properties;
  }

  @Override
  public void createNamespace(String[] namespace, Map<String, String> properties)
      throws NamespaceAlreadyExistsException {
    if (namespaceExists(namespace)) {
      throw new NamespaceAlreadyExistsException(namespace);
    }
    properties.keySet().forEach(NamespaceCatalog::checkProperty);
    place(namespace).update(stored -> stored.putAll(properties));
  }

  @Override
  public void alterNamespace(String[] namespace, NamespaceChange... changes)
      throws NoSuchNamespaceException {
    existing(namespace)
        .update(
            properties -> {
              for (NamespaceChange change : changes) {
                if (change instanceof NamespaceChange.SetProperty set) {
                  checkProperty(set.property());
                  properties.put(set.property(), set.value());
                } else if (change instanceof NamespaceChange.RemoveProperty remove) {
                  properties.remove(remove.property());
                }
              }
            });
  }

  @Override
  public boolean dropNamespace(String[] namespace, boolean cascade)
      throws NoSuchNamespaceException, NonEmptyNamespaceException {
    Namespace found = existing(namespace);
    List<Table> tables = found.tables();
    if (!cascade && !tables.isEmpty()) {
      throw new NonEmptyNamespaceException(namespace);
    }
    tables.forEach(new Registry(warehouse())::drop);
    found.drop();
    return true;
  }

  /** Empty if no namespace can have this name. */
  Optional<Namespace> find(String[] namespace) {
    return namespace.length == 1 && NamedFolders.isLegal(namespace[0])
        ? Optional.of(warehouse().namespace(namespace[0]))
        : Optional.empty();
  }

  Namespace existing(String[] namespace) throws NoSuchNamespaceException {
    return find(namespace)
        .filter(Namespace::exists)
        .orElseThrow(() -> new NoSuchNamespaceException(namespace));
  }

  /** Where a namespace of this name is or would be. */
  Namespace place(String[] namespace) {
    if (namespace.length != 1) {
      throw SourceError.NESTED_NAMESPACE.with(String.join(".", namespace), name).illegalArgument();
    }
    return warehouse().namespace(namespace[0]);
  }

  private static void checkProperty(String key) {
    if (key.equals(PROP_LOCATION)) {
      throw SourceError.NAMESPACE_LOCATION.with().illegalArgument();
    }
  }
}
