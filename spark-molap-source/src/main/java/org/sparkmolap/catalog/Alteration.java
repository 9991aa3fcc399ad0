package org.sparkmolap.catalog;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.procedure.AutoRefresh;
import org.sparkmolap.table.ForeignKey;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.PrimaryKey;
import org.sparkmolap.table.References;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.write.Dimensions;

/**
 * One ALTER TABLE statement.
 *
 * @param catalogKeys empty unless the table was named through a molap catalog
 */
record Alteration(Table table, Optional<Keys> catalogKeys, List<TableChange> changes) {
  Alteration {
    changes = changes.stream().map(DeltaChanges::toSpark).toList();
  }

  /** Commits all changes or none, and then updates the foreign keys that refer to the table. */
  Snapshot commit() {
    Snapshot base = table.current();
    Optional<List<String>> keyBefore = base.primaryKey().map(PrimaryKey::columns);
    Optional<List<String>> keyAfter =
        Optional.ofNullable(apply(base.definition()).primaryKey()).map(PrimaryKey::columns);
    if (keyBefore.isEmpty() || keyBefore.equals(keyAfter)) {
      return AutoRefresh.after(table.begin(base)).alter(this::apply);
    }
    References references = new References(keys().warehouse(), table);
    if (keyAfter.isEmpty() && !cascades() && !references.describe().isEmpty()) {
      throw SourceError.PRIMARY_KEY_IN_USE
          .with(table, String.join(", ", references.describe()))
          .illegalArgument();
    }
    table.begin(base).alter(this::apply);
    keyAfter.ifPresentOrElse(
        columns -> references.followNewKeyColumns(keyBefore.get(), columns), references::drop);
    AutoRefresh.of(table).run();
    return table.current();
  }

  private Keys keys() {
    return catalogKeys.orElseThrow(
        () -> SourceError.KEYS_NEED_A_CATALOG.with(table).illegalArgument());
  }

  private boolean cascades() {
    return changes.stream()
        .anyMatch(
            change ->
                change instanceof TableChange.DropConstraint drop
                    && drop.mode() == TableChange.DropConstraint.Mode.CASCADE);
  }

  /** What the changes make of a definition. It commits nothing. */
  TableDefinition apply(TableDefinition original) {
    // All column changes go together, since REPLACE COLUMNS passes through a table with none.
    List<TableChange> ofColumns =
        changes.stream().filter(TableChange.ColumnChange.class::isInstance).toList();
    if (!ofColumns.isEmpty()) {
      original.checkWritable(table);
    }
    TableDefinition definition =
        ofColumns.isEmpty() ? original : new ColumnChanges(table, original).apply(ofColumns);
    for (TableChange change : changes) {
      if (!(change instanceof TableChange.ColumnChange)) {
        definition = apply(definition, change);
      }
    }
    return definition;
  }

  private TableDefinition apply(TableDefinition definition, TableChange change) {
    if (change instanceof TableChange.SetProperty set) {
      Map<String, String> property = Map.of(set.property(), set.value());
      Definitions.checkForCatalog(table, property);
      return Definitions.withProperties(definition, property);
    }
    if (change instanceof TableChange.RemoveProperty remove) {
      if (remove.property().equalsIgnoreCase(Dimensions.OPTION)) {
        return Definitions.clusteredBy(definition, List.of());
      }
      Map<String, String> properties = new HashMap<>(definition.properties());
      properties.remove(Definitions.storedKey(remove.property()));
      return definition.withProperties(properties);
    }
    if (change instanceof TableChange.ClusterBy clusterBy) {
      return Definitions.clusteredBy(definition, Definitions.names(clusterBy.clusteringColumns()));
    }
    if (change instanceof TableChange.AddConstraint add) {
      return keys().add(definition, add.constraint());
    }
    if (change instanceof TableChange.DropConstraint drop) {
      return dropKey(definition, drop);
    }
    throw SourceError.UNSUPPORTED_ALTER
        .with(table, change.getClass().getSimpleName())
        .unsupported();
  }

  private TableDefinition dropKey(TableDefinition definition, TableChange.DropConstraint drop) {
    List<String> names = Keys.names(definition);
    if (!drop.ifExists() && names.stream().noneMatch(drop.name()::equalsIgnoreCase)) {
      throw SourceError.NO_SUCH_CONSTRAINT
          .with(drop.name(), table, Names.choices("constraints", names))
          .illegalArgument();
    }
    PrimaryKey primary = definition.primaryKey();
    List<ForeignKey> foreign =
        definition.foreignKeys().stream()
            .filter(key -> !key.name().equalsIgnoreCase(drop.name()))
            .toList();
    return definition.withKeys(
        primary != null && primary.name().equalsIgnoreCase(drop.name()) ? null : primary, foreign);
  }
}
