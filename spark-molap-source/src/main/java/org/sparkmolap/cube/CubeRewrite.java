package org.sparkmolap.cube;

import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Expand;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.read.DerivedFiles;
import org.sparkmolap.table.PinnedTable;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.derived.TableSource;

/**
 * Answers aggregates over one table from its cubes. It runs after the operator optimizations and
 * before pushdown. On a table with no cube it costs one listing of a folder.
 */
public final class CubeRewrite extends Rule<LogicalPlan> {

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // Spark goes on to take a correlated subquery apart, and expects the shape that it had.
    return plan instanceof Subquery subquery && subquery.correlated() ? plan : rewrite(plan);
  }

  private LogicalPlan rewrite(LogicalPlan plan) {
    if (!plan.containsPattern(TreePattern.AGGREGATE())) {
      return plan;
    }
    Optional<LogicalPlan> answer =
        plan instanceof Aggregate aggregate ? answer(aggregate) : Optional.empty();
    return answer.orElseGet(() -> plan.mapChildren(this::rewrite));
  }

  private Optional<LogicalPlan> answer(Aggregate aggregate) {
    LogicalPlan source = Selection.sourceOf(aggregate.child());
    if (source instanceof Expand expand) {
      source = Selection.sourceOf(expand.child());
    }
    if (!(source instanceof DataSourceV2Relation relation
        && relation.table() instanceof PinnedTable table
        && CubeSettings.ENABLED.isOn(conf()))) {
      return Optional.empty();
    }
    List<Cube> cubes = Cube.forQuery(table.table());
    if (cubes.isEmpty()) {
      return Optional.empty();
    }
    Signatures signatures = new Signatures(conf(), relation);
    DerivedFiles files = new DerivedFiles();
    return GroupedQuery.of(aggregate, conf())
        .flatMap(
            query ->
                cubes.stream()
                    .flatMap(
                        cube ->
                            input(cube, table, relation, signatures)
                                .flatMap(
                                    input ->
                                        query
                                            .answerFrom(input)
                                            .filter(answer -> files.areWhole(input.stored(), cube)))
                                .stream())
                    .min(Comparator.comparingLong(GroupedQuery.Answer::rowsRead)))
        .map(GroupedQuery.Answer::plan);
  }

  private Optional<CubeInput> input(
      Cube cube, PinnedTable table, LogicalPlan relation, Signatures signatures) {
    Optional<CubeState> current;
    try {
      current = cube.state();
    } catch (UnreadableFileException | UncheckedIOException e) {
      DerivedFiles.warn(cube, e.getMessage());
      return Optional.empty();
    }
    Snapshot snapshot = table.snapshot();
    return current.flatMap(
        state ->
            new TableSource(table.table(), snapshot)
                .addedSince(state.source())
                .map(newer -> new CubeInput(cube, state, snapshot, newer, relation, signatures)));
  }
}
