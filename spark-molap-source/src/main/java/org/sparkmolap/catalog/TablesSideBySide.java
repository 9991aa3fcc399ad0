package org.sparkmolap.catalog;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.QueryPlanningTracker;
import org.apache.spark.sql.catalyst.analysis.AnalysisContext;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.cube.Cube;
import org.sparkmolap.phi.layout.QueryLayouts;
import org.sparkmolap.table.EarlyAnswers;
import org.sparkmolap.table.PinnedTable;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.NamedFolders;
import scala.Option;
import scala.PartialFunction;

/**
 * Has a query's tables on a remote store opened side by side. Spark loads them one after another,
 * and twice: when it analyzes the query, and again just before it optimizes it.
 *
 * <p>Each answer is used once, in the pass that asked for it. So a query never reads an older
 * snapshot than it would have found at the start of that pass.
 */
final class TablesSideBySide extends Rule<LogicalPlan> {
  /**
   * Spark's second pass has no hook. A load that follows another so closely is taken to be in it.
   */
  private static final long SAME_PASS_NANOS = 50_000_000;

  private static final ThreadLocal<Analyzed> LAST = new ThreadLocal<>();

  /**
   * @param pass the query's tracker during its analysis, and its {@link Analyzed} in the second
   *     pass
   */
  private record Newest(Location table, Object pass) {}

  /** The query that a thread analyzed last, and will probably run next. */
  private static final class Analyzed {
    private final Set<Table> tables;
    private final boolean mayUseLayout;
    private final Set<Table> mayUseCubes = new HashSet<>();
    private long lastLoadNanos;

    Analyzed(Set<Table> tables, LogicalPlan plan) {
      this.tables = tables;
      nodes(plan)
          .filter(node -> node instanceof Aggregate && !node.containsPattern(TreePattern.JOIN()))
          .forEach(aggregate -> mayUseCubes.addAll(remoteTables(aggregate)));
      this.mayUseLayout = nodes(plan).anyMatch(QueryLayouts::mayServe);
    }

    boolean isOver() {
      return lastLoadNanos != 0 && System.nanoTime() - lastLoadNanos > SAME_PASS_NANOS;
    }

    void ask() {
      for (Table table : tables) {
        EarlyAnswers.ask(new Newest(table.location(), this), () -> withManifests(table.latest()));
        if (mayUseCubes.contains(table)) {
          Cube.askEarly(table);
        }
      }
      if (mayUseLayout) {
        tables.stream()
            .flatMap(table -> table.namespace().stream())
            .distinct()
            .forEach(namespace -> QueryLayouts.askEarly(namespace, tables));
      }
    }
  }

  private final SparkSession spark;

  TablesSideBySide(SparkSession spark) {
    this.spark = spark;
  }

  /**
   * Runs before Spark resolves any name. One may turn out to be a view's, which costs a request.
   */
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    Option<QueryPlanningTracker> query = QueryPlanningTracker.get();
    // A subquery is analyzed on its own too, after its tables have been asked for with the rest.
    if (query.isDefined()
        && AnalysisContext.get().outerPlan().isEmpty()
        && plan.containsPattern(TreePattern.UNRESOLVED_RELATION())) {
      List<Table> tables =
          nodes(plan)
              .filter(UnresolvedRelation.class::isInstance)
              .map(node -> Seqs.list(((UnresolvedRelation) node).multipartIdentifier()))
              .distinct()
              .flatMap(name -> remoteTable(name).stream())
              .distinct()
              .toList();
      if (tables.size() > 1) {
        for (Table table : tables) {
          EarlyAnswers.ask(
              new Newest(table.location(), query.get()), () -> withManifests(table.latest()));
        }
      }
    }
    return plan;
  }

  /** Is given each plan at the end of its analysis. */
  static void analyzed(LogicalPlan plan) {
    EarlyAnswers.forgetAll();
    Set<Table> tables = remoteTables(plan);
    if (tables.isEmpty()) {
      LAST.remove();
    } else {
      LAST.set(new Analyzed(tables, plan));
    }
  }

  /** The newest snapshot of a table that Spark loads. */
  static Optional<Snapshot> latest(Table table) {
    Option<QueryPlanningTracker> query = QueryPlanningTracker.get();
    if (query.isDefined()) {
      return take(table, query.get());
    }
    Analyzed last = LAST.get();
    if (last == null || !last.tables.contains(table) || last.isOver()) {
      return table.latest();
    }
    if (last.lastLoadNanos == 0) {
      last.ask();
    }
    Optional<Snapshot> snapshot = take(table, last);
    last.lastLoadNanos = System.nanoTime();
    return snapshot;
  }

  private static Optional<Snapshot> take(Table table, Object pass) {
    Newest question = new Newest(table.location(), pass);
    try {
      return EarlyAnswers.answer(question, table::latest);
    } finally {
      EarlyAnswers.forget(question);
    }
  }

  /** Planning will want the topmost manifests, and is where damage to them is reported. */
  private static Optional<Snapshot> withManifests(Optional<Snapshot> snapshot) {
    snapshot.ifPresent(found -> found.files().readAhead());
    return snapshot;
  }

  /** Not through CatalogManager, which is a class in Spark 4.1 and an interface in 4.3. */
  private Optional<Table> remoteTable(List<String> name) {
    var split = spark.sessionState().analyzer().CatalogAndIdentifier().unapply(Seqs.from(name));
    if (split.isEmpty() || !(split.get()._1() instanceof NamespaceCatalog ours)) {
      return Optional.empty();
    }
    Identifier table = split.get()._2();
    return ours.find(table.namespace())
        .filter(found -> found.storage().client().isRemote() && NamedFolders.isLegal(table.name()))
        .map(found -> found.table(table.name()));
  }

  private static Set<Table> remoteTables(LogicalPlan plan) {
    Set<Table> tables = new HashSet<>();
    nodes(plan)
        .forEach(
            node -> {
              if (node instanceof DataSourceV2Relation relation
                  && relation.table() instanceof PinnedTable pinned
                  && relation.timeTravelSpec().isEmpty()
                  && pinned.table().name().isPresent()
                  && pinned.table().storage().client().isRemote()) {
                tables.add(pinned.table());
              }
            });
    return tables;
  }

  private static Stream<LogicalPlan> nodes(LogicalPlan plan) {
    return Seqs.stream(plan.collectWithSubqueries(PartialFunction.fromFunction(node -> node)));
  }
}
