package org.sparkmolap.catalog;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.SchemaUtils;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.write.Dimensions;
import org.sparkmolap.write.WriteOptions;

/** Turns what users declare into a checked {@link TableDefinition}, and back. */
final class Definitions {
  static final Set<String> OWN_PROPERTIES =
      Set.of(Dimensions.OPTION, WriteOptions.PACKING, WriteOptions.CONTAINER_SIZE);

  private static final Set<String> HIVE_FORMAT =
      Set.of("hive.stored-as", "hive.input-format", "hive.serde");

  private Definitions() {}

  /**
   * A definition without keys.
   *
   * @param replaced its column ids are not used again, so that no late write passes for a new one
   */
  static TableDefinition of(
      Table table,
      StructType declared,
      Transform[] partitioning,
      Map<String, String> properties,
      Optional<Snapshot> replaced) {
    StructType plain = CharVarcharUtils.replaceCharVarcharWithStringInSchema(declared);
    checkSchema(table, plain);
    int lastId = replaced.map(old -> old.definition().lastColumnId()).orElse(0);
    StructType schema = FieldIds.assignMissing(FieldIds.strip(plain), lastId);
    List<String> partitions = Partitioning.partitionColumns(table, partitioning);
    TableDefinition definition =
        withProperties(partitionedBy(TableDefinition.of(schema), partitions), properties);
    List<String> clustering = Partitioning.clusterColumns(partitioning);
    if (clustering.isEmpty()) {
      return definition;
    }
    TableDefinition clustered = clusteredBy(definition, clustering);
    if (definition.dimensions().size() > partitions.size() && !definition.equals(clustered)) {
      throw SourceError.CLUSTER_BY_DIFFERS
          .with(table, clustered.dimensions(), definition.dimensions())
          .illegalArgument();
    }
    return clustered;
  }

  static void checkSchema(Table table, StructType schema) {
    if (schema.isEmpty()) {
      throw SourceError.NO_COLUMNS.with(table).illegalArgument();
    }
    StorableTypes.check(schema);
    SchemaUtils.checkSchemaColumnNameDuplication(schema, caseSensitive());
  }

  static void checkForCatalog(Table table, Map<String, String> properties) {
    WriteRequest.checkNotStored(table, properties.keySet());
    String provider = properties.getOrDefault(TableCatalog.PROP_PROVIDER, MolapSource.NAME);
    // Spark fills in its default source where the user names none.
    if (!MolapSource.isCalled(provider)
        && !provider.equals(SQLConf.get().defaultDataSourceName())) {
      throw SourceError.OTHER_PROVIDER.with(table, provider).illegalArgument();
    }
    if (properties.keySet().stream().anyMatch(HIVE_FORMAT::contains)) {
      throw SourceError.HIVE_FORMAT.with(table).illegalArgument();
    }
    if (properties.containsKey(TableCatalog.PROP_LOCATION)) {
      throw SourceError.TABLE_LOCATION.with(table).illegalArgument();
    }
  }

  /** Sets properties. The dimensions are kept apart from the others, so they follow renames. */
  static TableDefinition withProperties(TableDefinition definition, Map<String, String> given) {
    TableDefinition result = definition;
    Map<String, String> properties = new HashMap<>(definition.properties());
    for (Map.Entry<String, String> property : given.entrySet()) {
      String key = storedKey(property.getKey());
      if (key.equals(Dimensions.OPTION)) {
        result =
            clusteredBy(
                result, Dimensions.parse(property.getValue(), result.schema(), caseSensitive()));
      } else if (!key.equals(TableCatalog.PROP_PROVIDER)) {
        properties.put(key, property.getValue());
      }
    }
    WriteOptions.parse(properties);
    return result.withProperties(properties);
  }

  /** Our own keys ignore case, and mean the same in OPTIONS and in TBLPROPERTIES. */
  static String storedKey(String key) {
    String bare = key.toLowerCase(Locale.ROOT).replaceFirst("^option\\.", "");
    return OWN_PROPERTIES.contains(bare) ? bare : key;
  }

  static TableDefinition clusteredBy(TableDefinition definition, List<String> columns) {
    TableDefinition clustered =
        definition.withDimensions(
            Dimensions.resolve(columns, definition.schema(), caseSensitive()), true);
    Dimensions.check(clustered.dimensions(), clustered.schema());
    return clustered;
  }

  static TableDefinition partitionedBy(TableDefinition definition, List<String> columns) {
    return definition.partitionedBy(
        Dimensions.resolve(columns, definition.schema(), caseSensitive()));
  }

  /** The properties as users see them. */
  static Map<String, String> properties(TableDefinition definition) {
    Map<String, String> properties = new HashMap<>(definition.properties());
    properties.put(TableCatalog.PROP_PROVIDER, MolapSource.NAME);
    if (!definition.dimensions().isEmpty()) {
      properties.put(Dimensions.OPTION, spell(definition.dimensions()));
    }
    return properties;
  }

  static NamedReference[] references(List<String> columns) {
    return columns.stream()
        .map(column -> Expressions.column(QuotingUtils.quoteIdentifier(column)))
        .toArray(NamedReference[]::new);
  }

  static List<String> names(NamedReference[] references) {
    return Arrays.stream(references).map(name -> String.join(".", name.fieldNames())).toList();
  }

  private static boolean caseSensitive() {
    return SQLConf.get().caseSensitiveAnalysis();
  }

  private static String spell(List<String> columns) {
    return columns.stream().map(QuotingUtils::quoteIfNeeded).collect(Collectors.joining(","));
  }
}
