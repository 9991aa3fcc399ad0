package org.sparkmolap.write;

import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NonSQLExpression;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.UserDefinedExpression;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OneRowRelation;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Range;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.execution.columnar.InMemoryRelation;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;

/** Recognises queries that are cheap and harmless to run twice: built-in functions of columns. */
final class PlainScans {
  private PlainScans() {}

  static boolean matches(LogicalPlan plan) {
    return !plan.exists(node -> !isPlain(node));
  }

  private static boolean isPlain(LogicalPlan node) {
    if (node instanceof Project) {
      return node.expressions().forall(e -> e.deterministic() && !e.exists(PlainScans::isOpaque));
    }
    if (node instanceof LogicalRelation source) {
      return source.relation() instanceof HadoopFsRelation files
          && (files.fileFormat() instanceof ParquetFileFormat
              || files.fileFormat() instanceof OrcFileFormat);
    }
    if (node instanceof DataSourceV2ScanRelation source) {
      return source.scan().columnarSupportMode() == Scan.ColumnarSupportMode.SUPPORTED;
    }
    return node instanceof Union
        || node instanceof Range
        || node instanceof LocalRelation
        || node instanceof OneRowRelation
        || node instanceof InMemoryRelation;
  }

  private static boolean isOpaque(Expression expression) {
    return expression instanceof UserDefinedExpression
        || expression instanceof NonSQLExpression
        || expression instanceof PlanExpression;
  }
}
