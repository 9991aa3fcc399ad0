package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.analysis.EliminateSubqueryAliases;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.optimizer.ComputeCurrentTime;
import org.apache.spark.sql.catalyst.plans.logical.DeleteFromTable;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.command.RunnableCommand;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.plan.LeafLogical;
import org.sparkmolap.plan.Seqs;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.PinnedTable;
import org.sparkmolap.table.Transaction;
import scala.Enumeration;
import scala.Option;
import scala.PartialFunction;
import scala.collection.immutable.Seq;

/** Runs a {@code DELETE FROM} of a molap table. */
public final class DeleteCommand extends LeafLogical implements RunnableCommand {
  private static final long serialVersionUID = 1L;

  /** Keeps the statement from the rules that walk a node's expressions and inner plans. */
  public record Statement(DeleteFromTable delete) {
    @Override
    public String toString() {
      return target(delete).simpleString(0) + " WHERE " + delete.condition();
    }
  }

  private final transient Statement statement;

  public DeleteCommand(Statement statement) {
    this.statement = statement;
  }

  /**
   * The relation under its aliases, and under either a view of nothing else or the padding that
   * Spark adds to CHAR columns. A projection inside a view may be anything, so it stays.
   */
  static LogicalPlan target(DeleteFromTable delete) {
    LogicalPlan table = EliminateSubqueryAliases.apply(delete.table());
    if (table instanceof View view && view.isTempViewStoringAnalyzedPlan()) {
      return view.child();
    }
    return table instanceof Project padding ? padding.child() : table;
  }

  @Override
  public Seq<Row> run(org.apache.spark.sql.SparkSession session) {
    SparkSession spark = (SparkSession) session;
    DataSourceV2Relation relation = (DataSourceV2Relation) target(statement.delete());
    Transaction transaction = ((MolapTable) relation.table()).begin();
    Function<PinnedTable, FileSet> filesOf =
        read -> read.equals(relation.table()) ? transaction.files() : read.snapshot().files();
    // The condition is evaluated twice, so the time and the tables of its subqueries are fixed.
    Filter filter = new Filter(statement.delete().condition(), statement.delete().table());
    Filter fixed =
        (Filter)
            ComputeCurrentTime.apply(
                filter.transformUpWithSubqueries(
                    relations(
                        read ->
                            !read.equals(relation) && read.table() instanceof PinnedTable pinned
                                ? scanAs(spark, read, filesOf.apply(pinned))
                                : read)));
    new RowDeletion(
            spark,
            transaction,
            files -> fixed.child().transformUp(relations(read -> scanAs(spark, read, files))),
            fixed.condition())
        .delete();
    if (relation.catalog().isDefined() && relation.identifier().isDefined()) {
      List<String> name = new ArrayList<>(List.of(relation.catalog().get().name()));
      name.addAll(List.of(relation.identifier().get().namespace()));
      name.add(relation.identifier().get().name());
      spark.catalog().refreshTable(QuotingUtils.quoteNameParts(Seqs.from(name)));
    } else {
      spark.sharedState().cacheManager().recacheByPlan(spark, relation);
    }
    return Seqs.of();
  }

  /** Reads files in the place of a relation, as its attributes. */
  private static LogicalPlan scanAs(SparkSession spark, LogicalPlan relation, FileSet files) {
    LogicalPlan scan = FileSets.read(spark, files).queryExecution().analyzed();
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
    return new Project(Seqs.from(columns), scan);
  }

  private static PartialFunction<LogicalPlan, LogicalPlan> relations(
      Function<DataSourceV2Relation, LogicalPlan> change) {
    return PartialFunction.fromFunction(
        node -> node instanceof DataSourceV2Relation relation ? change.apply(relation) : node);
  }

  @Override
  public List<?> arguments() {
    return List.of(statement);
  }

  @Override
  public Seq<Attribute> output() {
    return Seqs.of();
  }

  @Override
  public Statistics stats() {
    return RunnableCommand.super.stats();
  }

  @Override
  public Statistics computeStats() {
    return stats();
  }

  @Override
  public Seq<Enumeration.Value> nodePatterns() {
    return Seqs.of(TreePattern.COMMAND());
  }

  /** Only the constructor of a Scala class would call this. */
  @Override
  public void org$apache$spark$sql$catalyst$plans$logical$Command$_setter_$nodePatterns_$eq(
      Seq<Enumeration.Value> patterns) {}
}
