package org.sparkmolap.phi.rewrite;

import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.DynamicPruning;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.phi.layout.Layout;
import org.sparkmolap.phi.layout.QueryLayouts;
import org.sparkmolap.read.DerivedFiles;
import org.sparkmolap.read.MolapScan;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;

/** Finds the reads of molap tables in one query, and their layouts, each of which it loads once. */
final class RoleScans {
  private final Map<Namespace, Optional<Layout>> layouts = new HashMap<>();
  private final Map<Table, Boolean> whole = new HashMap<>();
  private final DerivedFiles files = new DerivedFiles();

  boolean isLaidOut(LogicalPlan plan) {
    return scanOf(plan).flatMap(this::layoutOf).isPresent();
  }

  /** The ways to read a table, if this is its scan or a filter right above that. */
  Optional<Alternatives> of(LogicalPlan plan) {
    if (plan instanceof Filter filter && filter.condition().deterministic()) {
      return scanOf(filter.child())
          .map(scan -> of(plan, scan, Conditions.conjuncts(filter.condition())));
    }
    return scanOf(plan).map(scan -> of(plan, scan, List.of()));
  }

  private Alternatives of(LogicalPlan plan, MolapScan scan, List<Expression> conjuncts) {
    List<Attribute> output = Seqs.list(plan.output());
    var leaf = (DataSourceV2ScanRelation) plan.collectLeaves().head();
    Relation relation =
        new Relation(output, EqualValues.NONE, Estimate.of(scan, output).filter(conjuncts));
    Optional<TableRead> read =
        layoutOf(scan)
            .map(
                layout ->
                    new TableRead(
                        leaf, layout, relation, conjuncts, table -> isWhole(table, layout)));
    Alternatives result =
        new Alternatives(
            relation,
            read.map(TableRead::obstacle)
                .orElse(
                    scan.table().orElseThrow()
                        + (scan.table().flatMap(Table::namespace).isPresent()
                            ? " has no layout: call phi_partition"
                            : " is read by its path: name it through a molap catalog")));
    // Only the table's own scan can skip by the keys of a join's other side.
    double share = conjuncts.stream().anyMatch(DynamicPruning.class::isInstance) ? 0.3 : 1;
    result.add(
        new Candidate(
            Spread.PLAIN, Costs.scan(share * scan.files().rows(), relation, 1), false, () -> plan));
    read.ifPresent(roles -> roles.candidates().forEach(result::add));
    return result;
  }

  private Optional<Layout> layoutOf(MolapScan scan) {
    return scan.table()
        .flatMap(Table::namespace)
        .flatMap(namespace -> layouts.computeIfAbsent(namespace, RoleScans::load));
  }

  private static Optional<Layout> load(Namespace namespace) {
    try {
      return QueryLayouts.of(namespace);
    } catch (UnreadableFileException | UncheckedIOException e) {
      DerivedFiles.warn("the layout of " + namespace, e.getMessage());
      return Optional.empty();
    }
  }

  /**
   * Whether the files that a layout has for a table can be read. It is asked only of tables that
   * they serve.
   */
  private boolean isWhole(Table table, Layout layout) {
    Namespace namespace = table.namespace().orElseThrow();
    return whole.computeIfAbsent(
        table,
        first ->
            files.areWhole(
                layout.part(table.name().orElseThrow().name()).fileSet(namespace.layoutLocation()),
                "the layout of " + table));
  }

  /**
   * A scan that returns all of a table's rows that pass the filters above it, and only its columns.
   */
  private static Optional<MolapScan> scanOf(LogicalPlan plan) {
    return plan instanceof DataSourceV2ScanRelation relation
            && relation.scan() instanceof MolapScan scan
            && scan.snapshot().isPresent()
            && !scan.hasLimit()
            && Seqs.<Attribute>stream(plan.output())
                .allMatch(column -> scan.files().schema().getFieldIndex(column.name()).isDefined())
        ? Optional.of(scan)
        : Optional.empty();
  }
}
