package org.sparkmolap.catalog;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.connector.catalog.DelegatingCatalogExtension;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.sparkmolap.table.Table;

/** Stands for Spark's catalog during one ALTER TABLE, and changes the table before its entry. */
final class AlteringCatalog extends DelegatingCatalogExtension {
  private final Table table;

  AlteringCatalog(TableCatalog sparkCatalog, Table table) {
    setDelegateCatalog(sparkCatalog);
    this.table = table;
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table alterTable(
      Identifier name, TableChange... changes) throws NoSuchTableException {
    // The location is the entry's alone.
    List<TableChange> ofTable =
        Arrays.stream(changes)
            .filter(
                change ->
                    !(change instanceof TableChange.SetProperty set
                        && set.property().equals(TableCatalog.PROP_LOCATION)))
            .toList();
    if (!ofTable.isEmpty()) {
      if (loadTable(name) instanceof UnwrittenTable unwritten) {
        unwritten.begin().append(List.of());
      }
      new Alteration(table, Optional.empty(), ofTable).commit();
    }
    return super.alterTable(name, changes);
  }
}
