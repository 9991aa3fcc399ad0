package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OverwriteByExpression;
import org.apache.spark.sql.catalyst.plans.logical.OverwritePartitionsDynamic;
import org.apache.spark.sql.catalyst.plans.logical.V2WriteCommand;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Runs a DataFrame's write to a named table as {@code save} would, if an option lets it change the
 * columns. It comes before analysis, in which Spark refuses any column that the table lacks.
 */
final class SchemaOptionsRule extends Rule<LogicalPlan> {
  private final SparkSession spark;

  SchemaOptionsRule(SparkSession spark) {
    this.spark = spark;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!(plan instanceof V2WriteCommand write) || !write.isByName()) {
      return plan;
    }
    if (plan instanceof AppendData append) {
      return saving(write, append.writeOptions(), SaveMode.Append, UnaryOperator.identity());
    }
    if (plan instanceof OverwritePartitionsDynamic overwrite) {
      return saving(
          write, overwrite.writeOptions(), SaveMode.Overwrite, WriteRequest::dynamicByDefault);
    }
    // As with any condition, the session's mode for partitions does not apply.
    return plan instanceof OverwriteByExpression overwrite
            && overwrite.deleteExpr().equals(Literal.TrueLiteral())
        ? saving(write, overwrite.writeOptions(), SaveMode.Overwrite, WriteRequest::staticByDefault)
        : plan;
  }

  private LogicalPlan saving(
      V2WriteCommand write,
      scala.collection.immutable.Map<String, String> given,
      SaveMode mode,
      UnaryOperator<WriteRequest> meaning) {
    CaseInsensitiveStringMap options =
        new CaseInsensitiveStringMap(CollectionConverters.asJava(given));
    boolean asked =
        WriteRequest.mergesSchema(options)
            || (mode == SaveMode.Overwrite
                && options.getBoolean(WriteRequest.OVERWRITE_SCHEMA, false));
    return Optional.of(write)
        .filter(any -> asked)
        .flatMap(this::target)
        .map(
            target -> {
              WriteRequest request = meaning.apply(WriteRequest.of(target.table(), options));
              return new WriteCommand(
                      target, rows -> new Save(target.table(), rows, request, List.of()).run(mode))
                  .overwriteWith(
                      spark
                          .sessionState()
                          .executePlan(write.query(), CommandExecutionMode.SKIP())
                          .analyzed());
            })
        .orElse((LogicalPlan) write);
  }

  /** The write that {@link Save} makes in turn names a view, and is left alone. */
  private Optional<SparkTable> target(V2WriteCommand write) {
    if (write.table() instanceof DataSourceV2Relation relation) {
      return relation.table() instanceof MolapTable table ? Optional.of(table) : Optional.empty();
    }
    return write.table() instanceof UnresolvedRelation named
            && !NamedTables.isTemporaryView(spark, named.multipartIdentifier())
        ? NamedTables.find(spark, named.multipartIdentifier())
        : Optional.empty();
  }
}
