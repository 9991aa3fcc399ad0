package org.sparkmolap.phi.rewrite;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.partition.keys.Locator;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.phi.exec.BucketScan;
import org.sparkmolap.phi.exec.BucketSource;
import org.sparkmolap.phi.layout.KeyTypes;
import org.sparkmolap.phi.layout.Layout;
import org.sparkmolap.phi.layout.TablePart;
import org.sparkmolap.phi.rewrite.Spread.Anchor;
import org.sparkmolap.phi.rewrite.Spread.Reach;
import org.sparkmolap.read.InputFiles;
import org.sparkmolap.read.MolapScan;
import org.sparkmolap.read.ScanSettings;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.storage.Location;

/** One filtered read of a table, and the roles in which its layout can serve it. */
final class TableRead {
  /** A role is not read if one bucket holds more than this many times its share of the rows. */
  private static final double MOST_SKEW = 3;

  /** A bucket this small may hold any share. */
  private static final long FEW_ROWS = 20_000;

  private final LogicalPlan ownScan;
  private final ScanSettings settings;
  private final Table table;
  private final Snapshot snapshot;
  private final Layout layout;
  private final Spread.Buckets buckets;
  private final Relation relation;
  private final List<Expression> conjuncts;
  private final List<Role> roles;
  private final boolean damaged;

  TableRead(
      DataSourceV2ScanRelation ownScan,
      Layout layout,
      Relation relation,
      List<Expression> conjuncts,
      Predicate<Table> isWhole) {
    MolapScan scan = (MolapScan) ownScan.scan();
    this.ownScan = ownScan;
    this.settings = scan.settings();
    this.table = scan.table().orElseThrow();
    this.snapshot = scan.snapshot().orElseThrow();
    this.layout = layout;
    this.buckets =
        new Spread.Buckets(table.namespace().orElseThrow().layoutFolder(), layout.buckets());
    this.relation = relation;
    this.conjuncts =
        conjuncts.stream().filter(conjunct -> !Conditions.isRuntimeFilter(conjunct)).toList();
    this.roles = layout.rolesOf(table.name().orElseThrow().name());
    this.damaged =
        roles.stream().anyMatch(role -> role.stored() && layout.serves(role, snapshot))
            && !isWhole.test(table);
  }

  /** Why there are no candidates, if there are none. */
  String obstacle() {
    if (roles.isEmpty()) {
      return table + " has no role in the layout: declare its keys, or choose other placements";
    }
    if (damaged) {
      return "the layout of " + table + " is damaged: call drop_phi_partition and phi_partition";
    }
    return roles.stream().allMatch(role -> layout.serves(role, snapshot))
        ? "the roles of " + table + " fill the buckets too unevenly, or its key is not read"
        : table + " has changed since it was laid out: call phi_partition";
  }

  List<Candidate> candidates() {
    return roles.stream()
        .filter(role -> layout.serves(role, snapshot) && !(damaged && role.stored()))
        .flatMap(role -> (role.stored() ? stored(role) : Optional.of(shared())).stream())
        .toList();
  }

  private Candidate shared() {
    double rows = (double) snapshot.rows() * buckets.count();
    return candidate(
        Spread.whole(buckets),
        rows,
        () ->
            plan(
                table + " role=shared" + snapshot.remark(),
                snapshot.files().withFiles(snapshot.files().files()),
                null));
  }

  private Optional<Candidate> stored(Role role) {
    TablePart part = layout.part(role.table());
    LongSummaryStatistics rows =
        LongStream.of(part.rowsPerBucket(role.id(), buckets.count(), layoutRoot()))
            .summaryStatistics();
    // A stage ends with its largest bucket.
    double asIfEven = (double) rows.getMax() * buckets.count();
    if (rows.getMax() > FEW_ROWS && asIfEven > MOST_SKEW * rows.getSum()) {
      return Optional.empty();
    }
    double weight = asIfEven / Math.max(1, snapshot.rows());
    List<String> primaryKey = layout.graph().table(role.table()).primaryKey();
    Optional<Spread> spread =
        role.once()
            ? Optional.of(
                Spread.once(buckets, anchors(role.locators(primaryKey)), reaches(role), weight))
            : ids(primaryKey)
                .map(key -> Spread.copy(buckets, new Reach(role.id(), key), reaches(role), weight));
    String label =
        "%s placement=%s role=%s%s"
            .formatted(table, role.placement(), role.kind(), snapshot.remark());
    return spread.map(
        known ->
            candidate(
                known,
                asIfEven,
                () ->
                    plan(
                        label, part.filesOf(role.id(), layoutRoot()), part.roleColumn(role.id()))));
  }

  private Location layoutRoot() {
    return table.namespace().orElseThrow().layoutLocation();
  }

  private Candidate candidate(Spread spread, double rows, Supplier<LogicalPlan> plan) {
    return new Candidate(spread, Costs.scan(rows, relation, buckets.count()), true, plan);
  }

  private Set<Anchor> anchors(List<Locator> locators) {
    Set<Anchor> anchors = new HashSet<>();
    for (Locator locator : locators) {
      List<DataType> types = KeyTypes.hashedAs(snapshot.schema(), locator.columns()).orElseThrow();
      ids(locator.columns())
          .ifPresent(ids -> anchors.add(new Anchor(locator.lookup(), types, ids, true)));
    }
    return anchors;
  }

  private Set<Reach> reaches(Role role) {
    return layout.roles().stream()
        .filter(copy -> copy.kind() == Role.Kind.COPIED)
        .flatMap(
            copy ->
                copy.edges().stream()
                    .filter(edge -> edge.role() == role.id())
                    .flatMap(edge -> ids(edge.key().columns()).stream())
                    .map(ids -> new Reach(copy.id(), ids)))
        .collect(toSet());
  }

  /** The attributes of these columns, if the query reads them all. */
  private Optional<List<ExprId>> ids(List<String> columns) {
    return Conditions.named(columns, relation.output());
  }

  /** The role column is null where every bucket reads the table's own files. */
  private LogicalPlan plan(String label, FileSet files, @Nullable StructField roleColumn) {
    List<Expression> filters = new ArrayList<>();
    List<Attribute> columns = new ArrayList<>(relation.output());
    Optional<Attribute> role = Optional.ofNullable(roleColumn).map(DataTypeUtils::toAttribute);
    role.ifPresent(column -> filters.add(new IsNotNull(column)));
    filters.addAll(conjuncts);
    List<Expression> remaining =
        filters.stream().filter(filter -> !settings.enforces(files.schema(), filter)).toList();
    role.filter(column -> remaining.contains(filters.get(0))).ifPresent(columns::add);

    List<Expression> pushed =
        filters.stream().filter(filter -> !SubqueryExpression.hasSubquery(filter)).toList();
    List<Expression> enforced =
        conjuncts.stream().filter(filter -> !remaining.contains(filter)).toList();
    LogicalPlan scan =
        BucketScan.of(
            new BucketSource(label, files, buckets.count(), role.isEmpty(), pushed, settings),
            columns,
            relation.estimate().statistics(columns),
            new BucketScan.Origin(
                Conjuncts.filter(enforced, ownScan), InputFiles.of(snapshot.files())));
    return JoinStep.withOutput(Conjuncts.filter(remaining, scan), relation.output());
  }
}
