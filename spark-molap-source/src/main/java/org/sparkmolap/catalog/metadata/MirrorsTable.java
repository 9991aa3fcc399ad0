package org.sparkmolap.catalog.metadata;

import java.time.Instant;
import java.util.Set;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.mirror.Mirror;
import org.sparkmolap.procedure.DriverRows;
import org.sparkmolap.table.Mirrored;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.LifeCycle;

/** {@code system.mirrors}: a row for each mirror of the warehouse. */
public record MirrorsTable(Warehouse warehouse) implements SupportsRead {
  private static final StructType SCHEMA =
      StructType.fromDDL(
          "table STRING, source STRING, format STRING, version STRING, state STRING, changed_at TIMESTAMP, rows BIGINT, size_in_bytes BIGINT, problem STRING");

  public static boolean isCalled(Identifier name) {
    return name.namespace().length == 1
        && name.namespace()[0].equalsIgnoreCase("system")
        && name.name().equalsIgnoreCase("mirrors");
  }

  @Override
  public String name() {
    return "system.mirrors";
  }

  @Override
  @SuppressWarnings("deprecation") // Spark makes the columns of it, as each release needs them.
  public StructType schema() {
    return SCHEMA;
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(TableCapability.BATCH_READ);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return () ->
        new DriverRows(
            SCHEMA,
            warehouse.namespaces().stream()
                .flatMap(namespace -> Mirror.in(warehouse, namespace).stream())
                .map(MirrorsTable::row)
                .toList());
  }

  private static Row row(Mirror mirror) {
    Snapshot snapshot = mirror.table().current();
    Mirrored held = mirror.held();
    LifeCycle.Status status = LifeCycle.status(mirror);
    return RowFactory.create(
        mirror.name(),
        held.source(),
        held.format(),
        held.version(),
        status.freshness().state().label(),
        Instant.ofEpochMilli(snapshot.timestampMillis()),
        snapshot.rows(),
        snapshot.bytes(),
        status.problem());
  }
}
