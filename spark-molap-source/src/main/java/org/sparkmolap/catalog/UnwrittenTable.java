package org.sparkmolap.catalog;

import com.google.common.base.Suppliers;
import java.util.function.Supplier;
import org.sparkmolap.read.MolapScanBuilder;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.table.manifest.FileList;

/**
 * A path that held no table when Spark opened it with a schema, as a stream or another catalog
 * does. It is empty until the first write creates it.
 */
final class UnwrittenTable extends SparkTable {
  private final Table table;
  private final Supplier<TableDefinition> definition;

  /** The definition is checked only if it is used, which it is not by {@code save}. */
  UnwrittenTable(Table table, Supplier<TableDefinition> definition) {
    super(table.toString());
    this.table = table;
    this.definition = Suppliers.memoize(definition::get);
  }

  @Override
  TableDefinition definition() {
    return definition.get();
  }

  @Override
  Transaction begin() {
    return table
        .latest()
        .map(this::withSameColumns)
        .map(table::begin)
        .orElseGet(() -> table.beginCreateOrAppend(definition()));
  }

  @Override
  Table table() {
    return table;
  }

  @Override
  MolapScanBuilder scan() {

    return QuerySnapshots.choose(table, table::latest)
        .map(this::withSameColumns)
        .map(snapshot -> new MolapScanBuilder(table, snapshot))
        .orElseGet(
            () ->
                new MolapScanBuilder(
                    new FileSet(table.location(), definition().schema(), FileList.EMPTY)));
  }
}
