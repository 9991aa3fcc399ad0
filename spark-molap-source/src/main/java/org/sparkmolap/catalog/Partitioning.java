package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.connector.expressions.ClusterByTransform;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.Transform;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;

/**
 * {@code PARTITIONED BY} and {@code CLUSTER BY}, which Spark passes as transforms. Both name
 * dimensions. Partition columns also say what a static or dynamic partition overwrite replaces.
 */
final class Partitioning {
  /**
   * By name, since SHOW CREATE TABLE spells the first as a call. The second is Delta's parser's.
   */
  private static final Set<String> CLUSTER_BY = Set.of("cluster_by", "temp_cluster_by");

  private Partitioning() {}

  static Transform[] of(TableDefinition definition) {
    if (!definition.partitionColumns().isEmpty()) {
      return identities(definition.partitionColumns());
    }
    return definition.dimensions().isEmpty()
        ? new Transform[0]
        : new Transform[] {
          new ClusterByTransform(Seqs.of(Definitions.references(definition.dimensions())))
        };
  }

  static Transform[] identities(List<String> columns) {
    return columns.stream()
        .map(column -> Expressions.identity(QuotingUtils.quoteIdentifier(column)))
        .toArray(Transform[]::new);
  }

  /** Refuses buckets, and partitions by a function or a nested field. */
  static List<String> partitionColumns(Object table, Transform[] transforms) {
    List<String> columns = new ArrayList<>();
    for (Transform transform : transforms) {
      if (transform.name().equals("identity")
          && transform.references()[0].fieldNames().length == 1) {
        columns.add(transform.references()[0].fieldNames()[0]);
      } else if (!CLUSTER_BY.contains(transform.name())) {
        throw SourceError.PARTITION_TRANSFORM.with(table, transform.describe()).illegalArgument();
      }
    }
    return columns;
  }

  /** Empty if there is no such clause. */
  static List<String> clusterColumns(Transform[] transforms) {
    return Arrays.stream(transforms)
        .filter(transform -> CLUSTER_BY.contains(transform.name()))
        // Not its references, which are a set.
        .flatMap(transform -> Arrays.stream(transform.arguments()))
        .flatMap(argument -> Definitions.names(argument.references()).stream())
        .toList();
  }

  /** A write that keeps some of the table's rows may name its partition columns, or none. */
  static void checkSame(Table table, TableDefinition stored, List<String> given) {
    List<String> own = stored.partitionColumns();
    if (!given.isEmpty()
        && (given.size() != own.size()
            || !IntStream.range(0, own.size())
                .allMatch(i -> Names.same(own.get(i), given.get(i))))) {
      throw SourceError.PARTITIONING_DIFFERS
          .with(
              table, given, own.isEmpty() ? "has no partition columns" : "is partitioned by " + own)
          .illegalArgument();
    }
  }
}
