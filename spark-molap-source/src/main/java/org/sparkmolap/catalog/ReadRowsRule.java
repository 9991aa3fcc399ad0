package org.sparkmolap.catalog;

import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.analysis.ParameterizedQuery;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.MergeIntoTable;
import org.apache.spark.sql.catalyst.plans.logical.MergeRows;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.UnresolvedWith;
import org.apache.spark.sql.catalyst.plans.logical.WriteDelta;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.write.RowLevelOperation;
import org.apache.spark.sql.connector.write.RowLevelOperationTable;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.Transaction;

/**
 * Tells a DELETE, UPDATE or MERGE how to find out whether another writer's rows concern it: by
 * running the reading part of its plan again, with just those rows in the place of its table.
 */
final class ReadRowsRule extends Rule<LogicalPlan> {
  private static final TreeNodeTag<Boolean> MERGE = new TreeNodeTag<>("molap.merge");

  /** Runs before analysis, in which Spark makes a plain append of a MERGE that only inserts. */
  static final class Mark extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      if (plan instanceof MergeIntoTable) {
        plan.setTagValue(MERGE, true);
      } else if (plan instanceof UnresolvedWith || plan instanceof ParameterizedQuery) {
        Seqs.list(plan.children()).forEach(this::apply);
      }
      return plan;
    }
  }

  private final SparkSession spark;

  ReadRowsRule(org.apache.spark.sql.SparkSession spark) {
    this.spark = (SparkSession) spark;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!plan.containsPattern(TreePattern.COMMAND()) || !plan.resolved()) {
      return plan;
    }
    if (plan instanceof WriteDelta write
        && operationOf(write.table()).orElse(null) instanceof RowOperation operation) {
      operation.concerns(
          test(
              write.query(),
              operation.transaction(),
              read -> operationOf(read).equals(Optional.of(operation))));
      if (operation.command() == RowLevelOperation.Command.DELETE) {
        return plan.mapChildren(query -> onOneSnapshot(query, operation.transaction()));
      }
    } else if (plan instanceof AppendData append
        && plan.getTagValue(MERGE).isDefined()
        && append.table() instanceof DataSourceV2Relation relation
        && relation.table() instanceof MolapTable target) {
      return inserting(append, relation, target);
    }
    return plan;
  }

  /** A DELETE passes appends, so its subqueries must not see those that its target does not. */
  private LogicalPlan onOneSnapshot(LogicalPlan query, Transaction transaction) {
    OptionsCheck.reads(query);
    return query.transformUpWithSubqueries(
        Relations.changing(
            read ->
                read.table() instanceof MolapTable own
                        && !own.isPast()
                        && read.output().size() == transaction.definition().schema().size()
                        && own.table().folder().equals(transaction.root())
                    ? Relations.scanAs(spark, read, transaction.files())
                    : read));
  }

  /** The append must not pass another writer's rows that its source would have matched. */
  private LogicalPlan inserting(
      AppendData append, DataSourceV2Relation relation, MolapTable target) {
    Transaction transaction = target.begin();
    Predicate<DataSourceV2Relation> isTarget = read -> read.output().equals(relation.output());
    transaction.appendsUnless(
        Operation.MERGE,
        new ConcurrentChanges(
            target.table(), Operation.MERGE, test(append.query(), transaction, isTarget)));
    WriteRequest request = WriteRequest.of(target.table(), relation, append.writeOptions());
    LogicalPlan query =
        append
            .query()
            .transformUp(
                Relations.changing(
                    read ->
                        isTarget.test(read)
                            ? Relations.scanAs(spark, read, transaction.files())
                            : read));
    return new WriteCommand(target, rows -> Save.write(rows, transaction, request, false))
        .overwriteWith(query);
  }

  private Predicate<FileSet> test(
      LogicalPlan query, Transaction transaction, Predicate<DataSourceV2Relation> isTarget) {
    Optional<OtherInputs> others = OtherInputs.of(query, isTarget, transaction.table());
    if (others.isEmpty()
        || !isRepeatable(
            joinOf(query).map(LogicalPlan.class::cast).orElseGet(() -> filterOf(query)))) {
      return rows -> true;
    }
    return rows -> {
      LogicalPlan probe =
          probe(query, isTarget)
              .transformUp(
                  Relations.changing(
                      read ->
                          isTarget.test(read)
                              ? Relations.addressedAs(
                                  spark, read, transaction.files().with(rows.list()))
                              : read));
      return !Dataset.ofRows(spark, probe).isEmpty() || others.get().haveChanged();
    };
  }

  /**
   * The rows of the target that a MERGE matches or would change unmatched, or that a DELETE or an
   * UPDATE changes.
   */
  private static LogicalPlan probe(LogicalPlan query, Predicate<DataSourceV2Relation> isTarget) {
    Optional<Join> merging = joinOf(query);
    if (merging.isEmpty()) {
      return filterOf(query);
    }
    Join join = merging.get();
    boolean targetIsLeft =
        join.left()
            .exists(node -> node instanceof DataSourceV2Relation read && isTarget.test(read));
    LogicalPlan target = targetIsLeft ? join.left() : join.right();
    LogicalPlan matched =
        new Join(
            target,
            targetIsLeft ? join.right() : join.left(),
            LeftSemi$.MODULE$,
            join.condition(),
            JoinHint.NONE());
    Stream<Expression> unmatched =
        query instanceof MergeRows merge
            ? Seqs.stream(merge.notMatchedBySourceInstructions())
                .map(MergeRows.Instruction::condition)
            : Stream.of();
    return unmatched
        .reduce(Or::new)
        .<LogicalPlan>map(
            condition -> new Union(Seqs.of(matched, new Filter(condition, target)), false, false))
        .orElse(matched);
  }

  /**
   * The join of a MERGE's target and source. The filter of any other statement lies right on its
   * relation.
   */
  private static Optional<Join> joinOf(LogicalPlan query) {
    if (query instanceof Join join) {
      return Optional.of(join);
    }
    return query.children().size() == 1 ? joinOf(query.children().head()) : Optional.empty();
  }

  /** Without the new values of an UPDATE. */
  private static LogicalPlan filterOf(LogicalPlan query) {
    return query instanceof Filter || query.children().size() != 1
        ? query
        : filterOf(query.children().head());
  }

  /** Spark numbers the target's rows itself, to find one that matches twice. */
  private static boolean isRepeatable(LogicalPlan query) {
    return !query.exists(
        node ->
            node.expressions()
                .exists(
                    expression ->
                        !expression.deterministic()
                            && !(expression instanceof Alias alias
                                && alias.name().equals(MergeRows.ROW_ID()))));
  }

  private static Optional<RowLevelOperation> operationOf(Object relation) {
    return relation instanceof DataSourceV2Relation read
            && read.table() instanceof RowLevelOperationTable table
        ? Optional.of(table.operation())
        : Optional.empty();
  }
}
