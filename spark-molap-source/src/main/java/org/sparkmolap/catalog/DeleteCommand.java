package org.sparkmolap.catalog;

import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.DeleteFromTable;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.command.RunnableCommand;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.LeafLogical;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.PinnedTable;
import org.sparkmolap.table.Transaction;
import scala.Enumeration;
import scala.collection.immutable.Seq;

/** Runs a {@code DELETE FROM} of a molap table. */
public final class DeleteCommand extends LeafLogical implements RunnableCommand {
  private static final long serialVersionUID = 1L;

  /** Keeps the statement from the rules that walk a node's expressions and inner plans. */
  public record Statement(DeleteFromTable delete, DataSourceV2Relation target) {
    @Override
    public String toString() {
      return target.simpleString(0) + " WHERE " + delete.condition();
    }
  }

  private final transient Statement statement;

  public DeleteCommand(Statement statement) {
    this.statement = statement;
  }

  @Override
  public Seq<Row> run(org.apache.spark.sql.SparkSession session) {
    SparkSession spark = (SparkSession) session;
    DataSourceV2Relation relation = statement.target();
    Transaction transaction = ((SparkTable) relation.table()).begin();
    Function<PinnedTable, FileSet> filesOf =
        read -> read.equals(relation.table()) ? transaction.files() : read.snapshot().files();
    // The condition is evaluated twice, so the tables of its subqueries are fixed.
    Filter filter = new Filter(statement.delete().condition(), statement.delete().table());
    Filter fixed =
        (Filter)
            filter.transformUpWithSubqueries(
                Relations.changing(
                    read ->
                        !read.equals(relation) && read.table() instanceof PinnedTable pinned
                            ? Relations.scanAs(spark, read, filesOf.apply(pinned))
                            : read));
    RowDeletion.of(spark, transaction, fixed).delete();
    return Seqs.of();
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
