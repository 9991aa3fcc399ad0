package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.V2ExpressionUtils;
import org.apache.spark.sql.catalyst.optimizer.ComputeCurrentTime;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.RowEdit;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.table.deletion.Marks;
import org.sparkmolap.write.RowMarks;

/**
 * Removes the rows that meet a condition. A file whose bounds show that all its rows do is dropped
 * unread. In the others the rows are marked.
 *
 * @param scan reads some of the table's files, with the columns that the condition refers to, and
 *     then each row's address
 */
record RowDeletion(
    SparkSession spark,
    Transaction transaction,
    Function<FileSet, LogicalPlan> scan,
    Expression condition) {
  static boolean understands(org.apache.spark.sql.connector.expressions.filter.Predicate[] all) {
    return List.of(all).stream().allMatch(one -> V2ExpressionUtils.toCatalyst(one).isDefined());
  }

  /** Deletes the rows that meet all of some predicates that it {@link #understands}. */
  static RowDeletion of(
      Transaction transaction, org.apache.spark.sql.connector.expressions.filter.Predicate[] all) {
    SparkSession spark = (SparkSession) org.apache.spark.sql.SparkSession.active();
    Expression condition =
        List.of(all).stream()
            .map(one -> V2ExpressionUtils.toCatalyst(one).get())
            .reduce(And::new)
            .orElse(Literal.TrueLiteral());
    return new RowDeletion(
        spark,
        transaction,
        files -> FileSets.addressed(spark, files).queryExecution().analyzed(),
        condition);
  }

  /**
   * Deletes the rows that pass an analyzed filter. The filter's child reads the table, in one
   * relation. The condition is evaluated more than once, so the current time is fixed here.
   */
  static RowDeletion of(SparkSession spark, Transaction transaction, Filter filter) {
    Filter fixed = (Filter) ComputeCurrentTime.apply(filter);
    return new RowDeletion(
        spark,
        transaction,
        files -> Relations.addressedAs(spark, fixed.child(), files),
        fixed.condition());
  }

  /** Whether some file goes as a whole, by its bounds alone. */
  boolean dropsAFile() {
    return !whollyMatching().isEmpty();
  }

  void delete() {
    commit(transaction, Operation.DELETE, List.of(), () -> this);
  }

  /** Commits new files with a deletion. Fails if others append rows that it would delete. */
  static void replace(
      Transaction transaction, List<DataFile> added, Supplier<RowDeletion> deletion) {
    commit(transaction, Operation.OVERWRITE, added, deletion);
  }

  /** The rows of some of the table's files that meet the condition. */
  Dataset<Row> among(FileSet files) {
    return Dataset.ofRows(
        spark, new Filter(condition, scan.apply(transaction.files().with(files.list()))));
  }

  private static void commit(
      Transaction transaction,
      Operation operation,
      List<DataFile> added,
      Supplier<RowDeletion> supplier) {
    RowDeletion deletion;
    RowEdit edit;
    try {
      deletion = supplier.get();
      edit = deletion.edit(operation, added);
    } catch (Throwable e) { // Spark throws checked exceptions that it does not declare.
      transaction.discard(added);
      throw e;
    }
    transaction.edit(
        edit,
        new ConcurrentChanges(
            transaction.table(), operation, rows -> !deletion.among(rows).isEmpty()));
  }

  /** As Spark has simplified the condition, and pushed it to the scan. */
  private List<DataFile> whollyMatching() {
    FileSet all = transaction.files();
    return conjuncts().map(filters -> FileSets.whollyMatching(all, filters)).orElse(List.of());
  }

  /** Empty unless the optimized deletion is a filter of the stored columns and nothing else. */
  private Optional<List<Expression>> conjuncts() {
    LogicalPlan plan = among(transaction.files()).queryExecution().optimizedPlan();
    while (plan instanceof Project project) {
      plan = project.child();
    }
    if (plan instanceof Filter filter && filter.child() instanceof DataSourceV2ScanRelation) {
      return Optional.of(Conjuncts.of(filter.condition()));
    }
    return plan instanceof DataSourceV2ScanRelation ? Optional.of(List.of()) : Optional.empty();
  }

  private RowEdit edit(Operation operation, List<DataFile> added) {
    FileSet all = transaction.files();
    List<DataFile> dropped = whollyMatching();
    Set<DataFile> whole = Set.copyOf(dropped);
    FileSet rest =
        whole.isEmpty()
            ? all
            : all.withFiles(
                FileSets.matching(all, conjuncts().orElseThrow())
                    .files(file -> !whole.contains(file)));
    return RowEdit.of(
        operation,
        dropped,
        rest,
        rest.isEmpty() ? Marks.NONE : RowMarks.of(among(rest), transaction.table().location()),
        added);
  }
}
