package org.sparkmolap.catalog;

import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.sparkmolap.base.plan.Seqs;
import scala.Product;
import scala.collection.immutable.Seq;

/**
 * In a session with Delta's extension, Delta's parser takes some ALTER TABLE statements, whoever
 * owns the table, and describes them with classes of its own. This jar does not link against them.
 */
final class DeltaChanges {
  private DeltaChanges() {}

  /** Spark's word for a change; any other change stays as it is. */
  static TableChange toSpark(TableChange change) {
    if (!(change instanceof Product fields)
        || !change.getClass().getName().startsWith("org.apache.spark.sql.delta.")) {
      return change;
    }
    return switch (change.getClass().getSimpleName()) {
      case "ClusterBy" ->
          TableChange.clusterBy(
              Seqs.stream((Seq<?>) fields.productElement(0))
                  .map(NamedReference.class::cast)
                  .toArray(NamedReference[]::new));
      case "DropConstraint" ->
          TableChange.dropConstraint(
              (String) fields.productElement(0), (Boolean) fields.productElement(1), false);
      case "AddConstraint" ->
          TableChange.addConstraint(
              Constraint.check((String) fields.productElement(0))
                  .predicateSql((String) fields.productElement(1))
                  .build(),
              null);
      default -> change;
    };
  }
}
