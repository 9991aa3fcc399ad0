package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.connector.catalog.DelegatingCatalogExtension;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;

/** Stands for Spark's catalog during one ALTER TABLE, and changes the table with its entry. */
final class AlteringCatalog extends DelegatingCatalogExtension {
  private final Table table;

  AlteringCatalog(TableCatalog sparkCatalog, Table table) {
    setDelegateCatalog(sparkCatalog);
    this.table = table;
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table alterTable(
      Identifier name, TableChange... changes) throws NoSuchTableException {
    if (Arrays.stream(changes).allMatch(AlteringCatalog::setsLocation)) {
      return super.alterTable(name, changes);
    }
    if (loadTable(name) instanceof UnwrittenTable unwritten) {
      unwritten.begin().append(List.of());
    }
    TableDefinition definition = table.current().definition();
    checkPartitionsAreLast(changes, definition);
    List<TableChange> placed = beforePartitions(changes, definition);
    Alteration alteration = new Alteration(table, Optional.empty(), placed);
    // Either may refuse. The table is asked first and changed last, so a refusal changes neither.
    alteration.apply(definition);
    var altered = super.alterTable(name, placed.toArray(TableChange[]::new));
    alteration.commit();
    return altered;
  }

  private void checkPartitionsAreLast(TableChange[] changes, TableDefinition definition) {
    List<String> columns = List.of(definition.schema().fieldNames());
    List<String> partitions = definition.partitionColumns();
    if (Arrays.stream(changes).anyMatch(TableChange.ColumnChange.class::isInstance)
        && !columns
            .subList(columns.size() - partitions.size(), columns.size())
            .equals(partitions)) {
      throw SourceError.PARTITION_COLUMNS_NOT_LAST.with(table).illegalArgument();
    }
  }

  private static boolean setsLocation(TableChange change) {
    return change instanceof TableChange.SetProperty set
        && set.property().equals(TableCatalog.PROP_LOCATION);
  }

  /** Spark's catalog keeps the partition columns last, so new columns go before them. */
  private static List<TableChange> beforePartitions(
      TableChange[] changes, TableDefinition definition) {
    String[] columns = definition.schema().fieldNames();
    int others = columns.length - definition.partitionColumns().size();
    if (others == columns.length || others == 0) {
      return List.of(changes);
    }
    String previous = columns[others - 1];
    List<TableChange> placed = new ArrayList<>();
    for (TableChange change : changes) {
      if (change instanceof TableChange.AddColumn add
          && add.fieldNames().length == 1
          && add.position() == null) {
        placed.add(
            TableChange.addColumn(
                add.fieldNames(),
                add.dataType(),
                add.isNullable(),
                add.comment(),
                TableChange.ColumnPosition.after(previous),
                add.defaultValue()));
        previous = add.fieldNames()[0];
      } else {
        placed.add(change);
      }
    }
    return placed;
  }
}
