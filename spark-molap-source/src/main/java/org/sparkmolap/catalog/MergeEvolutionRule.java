package org.sparkmolap.catalog;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.analysis.EliminateSubqueryAliases;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeMap$;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.plans.logical.Assignment;
import org.apache.spark.sql.catalyst.plans.logical.InsertAction;
import org.apache.spark.sql.catalyst.plans.logical.InsertStarAction;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.MergeAction;
import org.apache.spark.sql.catalyst.plans.logical.MergeIntoTable;
import org.apache.spark.sql.catalyst.plans.logical.UpdateAction;
import org.apache.spark.sql.catalyst.plans.logical.UpdateStarAction;
import org.apache.spark.sql.catalyst.plans.logical.WithCTE;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.execution.datasources.v2.V2SessionCatalog;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.log.CommitConflictException;
import scala.Option;
import scala.Tuple2;

/**
 * Changes the columns for {@code MERGE WITH SCHEMA EVOLUTION}, and leaves Spark a plain MERGE.
 * Spark's own rule would give each column the source's type, even a narrower one, where a cast is
 * what the user means.
 */
final class MergeEvolutionRule extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (plan instanceof WithCTE) {
      return plan.mapChildren(this::apply);
    }
    if (plan instanceof MergeIntoTable merge
        && merge.withSchemaEvolution()
        && merge.childrenResolved()
        && EliminateSubqueryAliases.apply(merge.targetTable())
            instanceof DataSourceV2Relation relation
        && relation.table() instanceof MolapTable table
        && relation.catalog().isDefined()
        && relation.identifier().isDefined()
        && actions(merge).allMatch(MergeEvolutionRule::isReady)) {
      return evolve(merge, relation, table);
    }
    return plan;
  }

  private static LogicalPlan evolve(
      MergeIntoTable merge, DataSourceV2Relation relation, MolapTable table) {
    // Both an UPDATE and an INSERT may ask for the same change.
    TableChange[] changes =
        actions(merge)
            .flatMap(MergeEvolutionRule::assignments)
            .flatMap(assignment -> copied(assignment, merge.sourceTable()).stream())
            .flatMap(
                written ->
                    MergedColumns.withWidening(table.definition().schema(), written).stream())
            .distinct()
            .toArray(TableChange[]::new);
    DataSourceV2Relation evolved =
        changes.length == 0 ? relation : altered(relation, table, changes);
    List<Tuple2<Attribute, Attribute>> renewed =
        Seqs.stream(merge.targetTable().output())
            .map(
                old ->
                    new Tuple2<>(
                        old,
                        (Attribute)
                            evolved.output().apply(evolved.schema().fieldIndex(old.name()))))
            .toList();
    return new MergeIntoTable(
            merge.targetTable().transformUp(Relations.changing(any -> evolved)),
            merge.sourceTable(),
            merge.mergeCondition(),
            merge.matchedActions(),
            merge.notMatchedActions(),
            merge.notMatchedBySourceActions(),
            false)
        .rewriteAttrs(AttributeMap$.MODULE$.apply(Seqs.from(renewed)));
  }

  private static DataSourceV2Relation altered(
      DataSourceV2Relation relation, MolapTable table, TableChange[] changes) {
    TableCatalog catalog = (TableCatalog) relation.catalog().get();
    Identifier name = relation.identifier().get();
    try {
      (catalog instanceof V2SessionCatalog ? new AlteringCatalog(catalog, table.table()) : catalog)
          .alterTable(name, changes);
      return DataSourceV2Relation.create(
          catalog.loadTable(name),
          relation.catalog(),
          relation.identifier(),
          relation.options(),
          Option.empty());
    } catch (NoSuchTableException dropped) {
      throw new CommitConflictException("write to " + table, "it was dropped or renamed");
    }
  }

  /** The source's column or field, in its place, if it is assigned to one of the same name. */
  private static Optional<StructType> copied(Assignment assignment, LogicalPlan source) {
    Expression value =
        assignment.value() instanceof Alias named ? named.child() : assignment.value();
    List<String> from = path(value);
    List<String> to = path(assignment.key());
    if (from.isEmpty()
        || from.size() != to.size()
        || !value.references().subsetOf(source.outputSet())
        || IntStream.range(0, to.size()).anyMatch(i -> !Names.same(from.get(i), to.get(i)))) {
      return Optional.empty();
    }
    DataType type = value.dataType();
    for (String name : Lists.reverse(from)) {
      type = new StructType().add(name, type);
    }
    return Optional.of((StructType) type);
  }

  /** Empty for anything but a column or a field. */
  private static List<String> path(Expression expression) {
    if (expression instanceof UnresolvedAttribute unknown) {
      return Seqs.list(unknown.nameParts());
    }
    if (expression instanceof Attribute column) {
      return List.of(column.name());
    }
    if (expression instanceof GetStructField field) {
      List<String> parent = path(field.child());
      return parent.isEmpty()
          ? parent
          : Stream.concat(parent.stream(), Stream.of(field.extractFieldName())).toList();
    }
    return List.of();
  }

  /**
   * Whether Spark has spelled out its star, and knows each value that may be a column of the
   * source.
   */
  private static boolean isReady(MergeAction action) {
    return !(action instanceof UpdateStarAction || action instanceof InsertStarAction)
        && assignments(action)
            .map(Assignment::value)
            .allMatch(value -> value.resolved() || path(value).isEmpty());
  }

  private static Stream<MergeAction> actions(MergeIntoTable merge) {
    return Stream.concat(
        Seqs.stream(merge.matchedActions()), Seqs.stream(merge.notMatchedActions()));
  }

  private static Stream<Assignment> assignments(MergeAction action) {
    if (action instanceof UpdateAction update) {
      return Seqs.stream(update.assignments());
    }
    return action instanceof InsertAction insert
        ? Seqs.stream(insert.assignments())
        : Stream.empty();
  }
}
