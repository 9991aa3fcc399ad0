package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.expressions.UserDefinedExpression;
import org.apache.spark.sql.catalyst.expressions.V2ExpressionUtils;
import org.apache.spark.sql.catalyst.optimizer.ComputeCurrentTime;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.functions;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteSpec;

/**
 * Removes the rows that meet a condition. A file with no such row stays, one with only such rows is
 * dropped, and the others are written again without them.
 *
 * @param scan reads some of the table's files, with the columns that the condition refers to
 */
record RowDeletion(
    SparkSession spark,
    Transaction transaction,
    Function<FileSet, LogicalPlan> scan,
    Expression condition) {
  /** A name that no column has. */
  private static final String FILE = "file_" + UUID.randomUUID();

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
        files -> FileSets.read(spark, files).queryExecution().analyzed(),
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
        files ->
            fixed
                .child()
                .transformUp(Relations.changing(read -> Relations.scanAs(spark, read, files))),
        fixed.condition());
  }

  /** Rows that others append meanwhile stay, as if they had come just after. */
  void delete() {
    commit(transaction, "delete", List.of(), () -> this, false);
  }

  /** Commits new files with a deletion. Fails if others append rows that it would delete. */
  static void replace(
      Transaction transaction, List<DataFile> added, Supplier<RowDeletion> deletion) {
    commit(transaction, "overwrite", added, deletion, true);
  }

  /** How many rows of some files meet the condition. */
  long count(List<DataFile> files) {
    return countMatches(transaction.files().withFiles(files)).values().stream()
        .mapToLong(Long::longValue)
        .sum();
  }

  private static void commit(
      Transaction transaction,
      String operation,
      List<DataFile> added,
      Supplier<RowDeletion> supplier,
      boolean newMatchesConflict) {
    List<DataFile> newFiles = new ArrayList<>(added);
    RowDeletion deletion;
    Map<DataFile, Long> matches;
    try {
      deletion = supplier.get();
      matches = deletion.countMatches(transaction.files());
      deletion.rewriteInto(newFiles, matches);
    } catch (Throwable e) { // Spark throws checked exceptions that it does not declare.
      transaction.discard(newFiles);
      throw e;
    }
    transaction.rewrite(
        operation,
        List.copyOf(matches.keySet()),
        newFiles,
        appended -> newMatchesConflict && deletion.count(appended) > 0);
  }

  /** How many rows meet the condition, for each file that has some. */
  private Map<DataFile, Long> countMatches(FileSet files) {
    if (files.isEmpty()) {
      return Map.of();
    }
    // No filter passes below the file's name. But that is not known above a subquery's join, and is
    // wrong above a Python function, whose rows are read ahead.
    LogicalPlan plan = scan.apply(files);
    Expression afterNaming = Literal.TrueLiteral();
    for (Expression conjunct : Conjuncts.of(condition)) {
      if (SubqueryExpression.hasSubquery(conjunct)
          || conjunct.exists(UserDefinedExpression.class::isInstance)) {
        afterNaming = new And(afterNaming, conjunct);
      } else {
        plan = new Filter(conjunct, plan);
      }
    }
    LogicalPlan named =
        Dataset.ofRows(spark, plan).withColumn(FILE, functions.input_file_name()).logicalPlan();
    Map<String, Long> byName = new HashMap<>();
    for (Row row :
        Dataset.ofRows(spark, new Filter(afterNaming, named))
            .groupBy(FILE)
            .count()
            .collectAsList()) {
      byName.put(lastSegment(row.getString(0)), row.getLong(1));
    }
    Map<DataFile, Long> counts = new HashMap<>();
    if (!byName.isEmpty()) {
      files.forEach(
          file -> {
            Long count = byName.remove(lastSegment(file.path()));
            if (count != null) {
              counts.put(file, count);
            }
          });
    }
    if (!byName.isEmpty()) {
      throw new IllegalStateException("Rows came from the unknown files " + byName.keySet());
    }
    return counts;
  }

  private void rewriteInto(List<DataFile> newFiles, Map<DataFile, Long> matches) {
    FileSet mixed =
        transaction
            .files()
            .withFiles(
                matches.keySet().stream()
                    .filter(f -> matches.getOrDefault(f, 0L) < f.rows())
                    .toList());
    if (mixed.isEmpty()) {
      return;
    }
    Expression stays = new Not(new EqualNullSafe(condition, Literal.TrueLiteral()));
    List<DataFile> rewritten =
        FileSetWriter.write(
            Dataset.ofRows(spark, new Filter(stays, scan.apply(mixed))),
            WriteSpec.ofTable(transaction.table().location(), transaction.definition()));
    newFiles.addAll(rewritten);
    long expected =
        mixed.rows() - mixed.files().stream().mapToLong(f -> matches.getOrDefault(f, 0L)).sum();
    if (mixed.withFiles(rewritten).rows() != expected) {
      throw SourceError.UNSTABLE_DELETE.with(transaction.table()).illegalState();
    }
  }

  private static String lastSegment(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
