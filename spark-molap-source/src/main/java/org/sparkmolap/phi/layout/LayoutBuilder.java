package org.sparkmolap.phi.layout;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.partition.keys.KeyGraph;
import org.sparkmolap.partition.keys.Locator;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.derived.TableSource;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteOptions;
import org.sparkmolap.write.WriteSpec;

/** Builds a namespace's layout, or brings it up to date, and switches to it in one commit. */
public final class LayoutBuilder {
  /** The most rows whose keys are broadcast to narrow what a refresh reads. */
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
    this.existing = base.map(Commit::state);
    this.sources = NamespaceTables.current(namespace);
  }

  /** The layout before this builder's work. */
  public Optional<Layout> existing() {
    return existing;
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
   * Writes the appended rows. Empty unless they are all that the existing layout lacks of the plan.
   */
  Optional<Layout> extend(Layout plan) {
    return appendsOnly(plan).map(changes -> write(plan, changes));
  }

  Layout rebuild(Layout plan) {
    return write(plan, everything(plan));
  }

  private Layout write(Layout plan, Map<String, PartChanges> changes) {
    log.storage().checkWritable(log.root());
    long affected =
        changes.values().stream()
            .mapToLong(
                change ->
                    change.added().rows()
                        + change
                            .added()
                            .withFiles(change.orphans(plan.buckets(), log.location()))
                            .rows())
            .sum();
    boolean refresh =
        changes.values().stream().anyMatch(change -> change.old().files().count() > 0);
    Frames frames = new Frames(spark, sources, refresh && affected <= FEW_ROWS);
    changes.forEach((table, change) -> KeyCheck.check(frames, table, change.added()));

    SlotAssignment slots = new SlotAssignment(frames, plan.roleSet());
    changes.replaceAll(
        (table, change) -> change.withMoving(slots, lookingUpNewRows(plan, table, changes)));
    NewRows newRows = new NewRows(slots, changes);
    String folder = DataFile.FOLDER + "/" + UUID.randomUUID();
    try {
      Map<String, TablePart> parts = new TreeMap<>();
      changes.forEach(
          (table, change) -> {
            List<DataFile> added =
                newRows
                    .of(table)
                    .map(rows -> write(rows, frames, table, change, folder, plan.buckets()))
                    .orElse(List.of());
            TablePart old = change.old();
            FileList files =
                added.isEmpty() && change.moving().isEmpty()
                    ? old.files()
                    : old.fileSet(log.location()).rewritten(change.moving(), added);
            parts.put(
                table,
                new TablePart(
                    sources.snapshot(table).dataVersion(), old.schema(), old.roles(), files));
          });
      return new Layout(plan.request(), plan.graph(), plan.buckets(), plan.roles(), parts);
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      discard(folder, e);
      throw e;
    }
  }

  private static boolean stillFits(KeyGraph planned, KeyGraph now) {
    long rows = rows(now);
    return planned.foreignKeys().equals(now.foreignKeys())
        && primaryKeys(planned).equals(primaryKeys(now))
        && (rows <= FEW_ROWS || rows <= OUTGROWN * rows(planned));
  }

  /** What was appended to each table, if the existing layout is the planned one but for that. */
  private Optional<Map<String, PartChanges>> appendsOnly(Layout plan) {
    if (existing.isEmpty()) {
      return Optional.empty();
    }
    Layout old = existing.get();
    if (old.buckets() != plan.buckets()
        || !old.roles().equals(plan.roles())
        || !primaryKeys(old.graph()).equals(primaryKeys(plan.graph()))) {
      return Optional.empty();
    }
    Map<String, PartChanges> changes = everything(plan);
    for (String table : old.tables().keySet()) {
      TablePart part = old.part(table);
      Optional<FileSet> added =
          new TableSource(sources.namespace().table(table), sources.snapshot(table))
              .addedSince(part.version());
      if (added.isPresent()) {
        changes.put(table, new PartChanges(part, added.get(), List.of()));
      } else if (!part.roles().isEmpty()) {
        return Optional.empty();
      }
    }
    return Optional.of(changes);
  }

  private Map<String, PartChanges> everything(Layout plan) {
    Map<String, PartChanges> changes = new TreeMap<>();
    for (String table : plan.roles().stream().map(Role::table).distinct().toList()) {
      Snapshot snapshot = sources.snapshot(table);
      List<Integer> stored =
          plan.rolesOf(table).stream().filter(Role::stored).map(Role::id).toList();
      TablePart empty =
          new TablePart(snapshot.dataVersion(), snapshot.schema(), stored, FileList.EMPTY);
      changes.put(table, new PartChanges(empty, snapshot.files(), List.of()));
    }
    return changes;
  }

  /** A table's roles whose chain of look-ups passes through a table that gained rows. */
  private static List<Role> lookingUpNewRows(
      Layout plan, String table, Map<String, PartChanges> changes) {
    List<Role> affected = new ArrayList<>();
    for (Role role : plan.rolesOf(table)) {
      for (Locator locator = role.locator(); locator != null && !locator.hashes(); ) {
        Role parent = plan.roleSet().role(locator.lookup());
        if (Objects.requireNonNull(changes.get(parent.table())).added().rows() > 0) {
          affected.add(role);
          break;
        }
        locator = parent.locator();
      }
    }
    return affected;
  }

  private List<DataFile> write(
      Dataset<Row> rows,
      Frames frames,
      String table,
      PartChanges change,
      String folder,
      int buckets) {
    Snapshot snapshot = sources.snapshot(table);
    TablePart part = change.old();
    WriteSpec spec =
        WriteSpec.into(log.location(), folder, Frames.renamed(part, log.location()).schema())
            .options(WriteOptions.parse(snapshot.properties()))
            .dimensions(frames.names(table, snapshot.dimensions()))
            .bucketedBy(NewRows.SLOT, 2 * buckets)
            .groupedBy(part.roles().stream().map(Frames::role).toList());
    return FileSetWriter.write(
        rows, part.files().count() == 0 ? spec.sampledFrom(frames.all(table)) : spec);
  }

  private void discard(String folder, Exception cause) {
    try {
      log.storage().fileSystem().delete(new Path(log.root(), folder), true);
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
  }

  private static long rows(KeyGraph graph) {
    return graph.tables().stream().mapToLong(KeyGraph.Table::rows).sum();
  }

  private static Map<String, List<String>> primaryKeys(KeyGraph graph) {
    return graph.tables().stream()
        .collect(Collectors.toMap(KeyGraph.Table::name, KeyGraph.Table::primaryKey));
  }
}
