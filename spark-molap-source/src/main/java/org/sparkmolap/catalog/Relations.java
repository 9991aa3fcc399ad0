package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.FileSet;
import scala.Option;
import scala.PartialFunction;

/** Finds and replaces the relations of an analyzed plan. */
final class Relations {
  private Relations() {}

  /** Those of the plan and of its subqueries. */
  static Stream<DataSourceV2Relation> in(LogicalPlan plan) {
    return nodes(plan)
        .filter(DataSourceV2Relation.class::isInstance)
        .map(DataSourceV2Relation.class::cast);
  }

  static Stream<LogicalPlan> nodes(LogicalPlan plan) {
    return Seqs.stream(
        plan.collectWithSubqueries(
            PartialFunction.<LogicalPlan, LogicalPlan>fromFunction(node -> node)));
  }

  /** A rule for Spark's transforms. */
  static PartialFunction<LogicalPlan, LogicalPlan> changing(
      Function<DataSourceV2Relation, LogicalPlan> change) {
    return PartialFunction.fromFunction(
        node -> node instanceof DataSourceV2Relation relation ? change.apply(relation) : node);
  }

  /** Reads files in the place of a relation, as its attributes. */
  static LogicalPlan scanAs(SparkSession spark, LogicalPlan relation, FileSet files) {
    return as(relation, FileSets.read(spark, files));
  }

  /**
   * The same for a plan that passes on the rows of one relation, with each row's address as two
   * more columns. The plan may also be a relation that has those columns itself.
   */
  static LogicalPlan addressedAs(SparkSession spark, LogicalPlan plan, FileSet files) {
    if (plan instanceof DataSourceV2Relation) {
      return as(plan, FileSets.addressed(spark, files));
    }
    LogicalPlan child = addressedAs(spark, plan.children().head(), files);
    return plan instanceof Project project
        ? new Project(
            Seqs.concat(
                project.projectList(),
                Seqs.of(child.output().apply(child.output().size() - 2), child.output().last())),
            child)
        : plan.withNewChildren(Seqs.of(child));
  }

  private static LogicalPlan as(LogicalPlan relation, Dataset<Row> rows) {
    LogicalPlan scan = rows.queryExecution().analyzed();
    List<NamedExpression> columns = new ArrayList<>();
    for (Attribute wanted : Seqs.list(relation.output())) {
      columns.add(
          new Alias(
              scan.output().apply(columns.size()),
              wanted.name(),
              wanted.exprId(),
              wanted.qualifier(),
              Option.apply(wanted.metadata()),
              Seqs.of()));
    }
    Seqs.stream(scan.output()).skip(columns.size()).forEach(columns::add);
    return new Project(Seqs.from(columns), scan);
  }
}
