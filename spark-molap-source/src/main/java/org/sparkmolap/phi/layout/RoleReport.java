package org.sparkmolap.phi.layout;

import java.util.LongSummaryStatistics;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.partition.keys.RoleSet;
import org.sparkmolap.table.Namespace;

/** Describes a role to users, as the first columns of a row. */
public final class RoleReport {
  public static final String COLUMNS =
      "placement STRING, table STRING, role STRING, buckets INT, rows BIGINT,"
          + " largest_bucket_rows BIGINT, bytes BIGINT, local_joins ARRAY<STRING>";

  private RoleReport() {}

  /** The sizes are estimates if the layout is only planned. */
  public static Row of(Namespace namespace, Layout layout, Role role, Object... moreColumns) {
    RoleSet expected = layout.roleSet();
    long rows = expected.rows(role);
    long largest = role.stored() ? (rows + layout.buckets() - 1) / layout.buckets() : rows;
    long bytes = expected.bytes(role);
    if (role.stored() && layout.tables().containsKey(role.table())) {
      TablePart part = layout.part(role.table());
      LongSummaryStatistics counts =
          LongStream.of(part.rowsPerBucket(role.id(), layout.buckets(), namespace.layoutLocation()))
              .summaryStatistics();
      rows = counts.getSum();
      largest = counts.getMax();
      double storedBytes = (double) part.files().bytes();
      bytes = Math.round(storedBytes * rows / Math.max(1, (double) part.files().rows()));
    }
    String[] joins =
        expected.localJoins(role).stream().map(Object::toString).toArray(String[]::new);
    Stream<Object> columns =
        Stream.of(
            role.placement(),
            role.table(),
            role.kind().toString(),
            layout.buckets(),
            rows,
            largest,
            bytes,
            joins);
    return RowFactory.create(Stream.concat(columns, Stream.of(moreColumns)).toArray());
  }
}
