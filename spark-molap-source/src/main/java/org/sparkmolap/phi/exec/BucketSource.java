package org.sparkmolap.phi.exec;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.ScanSettings;
import org.sparkmolap.table.FileSet;

/**
 * What a bucket scan reads.
 *
 * @param label the table and its role, for EXPLAIN
 * @param whole whether every bucket reads all files, and not only its own
 * @param filters those that the scan is given; their attributes count by name alone
 */
public record BucketSource(
    String label,
    FileSet files,
    int buckets,
    boolean whole,
    List<Expression> filters,
    ScanSettings settings) {

  public BucketSource {
    // Two reads of one table have other ids, and must be equal for Spark to reuse an exchange.
    filters = filters.stream().map(BucketSource::withoutIds).toList();
  }

  private static Expression withoutIds(Expression expression) {
    return expression instanceof AttributeReference column
        ? column.withExprId(ExprId.apply(0)).withQualifier(Seqs.of())
        : expression.withNewChildren(Seqs.map(expression.children(), BucketSource::withoutIds));
  }

  @Override
  public String toString() {
    return label + " buckets=" + buckets;
  }
}
