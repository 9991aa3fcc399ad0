package org.sparkmolap.phi.layout;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.partition.keys.KeyGraph;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.derived.TableSource;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.manifest.FileList;

/** Builds a namespace's layout, or brings it up to date, and switches to it in one commit. */
public final class LayoutBuilder {
  /** Roles and buckets matter little for tables of up to so many rows. */
  private static final long FEW_ROWS = 500_000;

  /** Roles and buckets are chosen anew when large tables have grown this many times over. */
  private static final int OUTGROWN = 4;

  private final SparkSession spark;
  private final NamespaceTables sources;
  private final CommitLog<Layout> log;
  private final Optional<Commit<Layout>> base;
  private final Optional<Layout> existing;

  public LayoutBuilder(SparkSession spark, Namespace namespace) {
    this.spark = spark;
    this.log = Layout.log(namespace);
    this.base = log.latest();
    this.sources = NamespaceTables.current(namespace);
    this.existing = base.map(commit -> RenamedKeys.follow(commit.state(), sources));
  }

  /** The layout before this builder's work. */
  public Optional<Layout> existing() {
    return existing;
  }

  boolean startsFrom(Layout layout) {
    return base.filter(commit -> commit.state().equals(layout)).isPresent();
  }

  /** The roles and buckets that a request leads to, with no tables laid out. */
  public Layout plan(Request given) {
    Request request = existing.map(layout -> given.orElse(layout.request())).orElse(given);
    KeyGraph graph = sources.keyGraph();
    if (existing.isPresent()
        && existing.get().request().equals(request)
        && stillFits(existing.get().graph(), graph)) {
      Layout kept = existing.get();
      return new Layout(request, kept.graph(), kept.buckets(), kept.roles(), Map.of());
    }
    int buckets = request.chooseBuckets(graph, spark.sparkContext().defaultParallelism());
    List<Role> roles = request.chooseRoles(sources.namespace().name(), graph, buckets);
    return new Layout(request, graph, buckets, roles, Map.of());
  }

  /** Lays the tables out as planned. It keeps all that it can of the existing layout. */
  public Layout build(Layout plan) {
    return new NamespaceLayout(sources.namespace())
        .commit(base, extend(plan).orElseGet(() -> rebuild(plan)));
  }

  /** How many of a table's rows in a layout lie in files that the existing one lacks. */
  public long rowsWritten(Layout layout, String table) {
    TablePart part = layout.tables().get(table);
    if (part == null) {
      return 0;
    }
    FileSet files = part.fileSet(log.location());
    FileList old =
        existing
            .map(before -> before.tables().get(table))
            .map(TablePart::files)
            .orElse(FileList.EMPTY);
    return files.withFiles(files.notIn(files.with(old))).rows();
  }

  /**
   * Applies the tables' changes. Empty unless they are all that the existing layout lacks of the
   * plan.
   */
  Optional<Layout> extend(Layout plan) {
    return changesOnly(plan).map(tables -> new LayoutWriter(spark, sources, plan, tables).write());
  }

  /** Extends the layout with the roles that it has, even where a new one would get others. */
  Optional<Layout> follow() {
    KeyGraph graph = sources.keyGraph();
    return existing
        .filter(
            layout ->
                layout.roles().stream()
                    .allMatch(
                        role ->
                            Objects.equals(
                                    primaryKeys(graph).get(role.table()),
                                    layout.graph().table(role.table()).primaryKey())
                                && role.edges().stream()
                                    .map(Role.Edge::key)
                                    .allMatch(graph.foreignKeys()::contains)))
        .flatMap(this::extend);
  }

  Layout rebuild(Layout plan) {
    Map<String, StaleRows.Behind> tables = new TreeMap<>();
    plan.roles().forEach(role -> tables.put(role.table(), unwritten(plan, role.table())));
    return new LayoutWriter(spark, sources, plan, tables).write();
  }

  /** What each table has been through, if the existing layout is the planned one but for that. */
  private Optional<Map<String, StaleRows.Behind>> changesOnly(Layout plan) {
    Layout old = existing.orElse(null);
    if (old == null
        || old.buckets() != plan.buckets()
        || !old.roles().equals(plan.roles())
        || !primaryKeys(old.graph()).equals(primaryKeys(plan.graph()))) {
      return Optional.empty();
    }
    Map<String, StaleRows.Behind> tables = new TreeMap<>();
    for (String table : old.tables().keySet()) {
      TablePart part = old.part(table);
      Snapshot snapshot = sources.snapshot(table);
      Optional<RowChanges> changes =
          new TableSource(sources.namespace().table(table), snapshot)
              .changesSince(part.version())
              .filter(
                  found ->
                      old.follows(table, found)
                          && RenamedKeys.areTheSame(old, table, snapshot.schema()));
      if (changes.isEmpty() && !part.roles().isEmpty()) {
        return Optional.empty();
      }
      tables.put(
          table,
          changes
              .map(found -> new StaleRows.Behind(part.asOf(snapshot), found))
              .orElseGet(() -> unwritten(plan, table)));
    }
    return Optional.of(tables);
  }

  private StaleRows.Behind unwritten(Layout plan, String table) {
    Snapshot snapshot = sources.snapshot(table);
    List<Integer> stored = plan.rolesOf(table).stream().filter(Role::stored).map(Role::id).toList();
    return new StaleRows.Behind(
        TablePart.empty(snapshot, stored), RowChanges.appended(snapshot.files()));
  }

  private static boolean stillFits(KeyGraph planned, KeyGraph now) {
    long rows = rows(now);
    return planned.foreignKeys().equals(now.foreignKeys())
        && primaryKeys(planned).equals(primaryKeys(now))
        && (rows <= FEW_ROWS || rows <= OUTGROWN * rows(planned));
  }

  private static long rows(KeyGraph graph) {
    return graph.tables().stream().mapToLong(KeyGraph.Table::rows).sum();
  }

  private static Map<String, List<String>> primaryKeys(KeyGraph graph) {
    return graph.tables().stream()
        .collect(Collectors.toMap(KeyGraph.Table::name, KeyGraph.Table::primaryKey));
  }
}
