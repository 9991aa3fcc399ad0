package org.sparkmolap.mirror;

import com.google.common.base.Equivalence;
import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.analysis.EliminateSubqueryAliases;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.RowLevelWrite;
import org.apache.spark.sql.catalyst.plans.logical.Sample;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.V2WriteCommand;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.CacheManager;
import org.apache.spark.sql.execution.command.DataWritingCommand;
import org.apache.spark.sql.execution.command.RunnableCommand;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.DataType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.setting.Switch;
import org.sparkmolap.mirror.source.SourceColumn;
import org.sparkmolap.mirror.source.SourceTable;
import org.sparkmolap.mirror.source.Sources;
import org.sparkmolap.read.BareTable;
import org.sparkmolap.read.DerivedFiles;
import org.sparkmolap.read.InputFiles;
import org.sparkmolap.table.PerQuery;
import org.sparkmolap.table.PinnedTable;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;
import scala.Option;
import scala.PartialFunction;

/**
 * Has a query read a mirror in the place of its source, if the mirror holds exactly the source's
 * rows, or all but those of some new files. It runs among the operator optimizations: after Spark's
 * cache has had its turn, and before cubes, Delta's own scans and any pushdown.
 */
public final class MirrorRule extends Rule<LogicalPlan> {
  private static final Switch ENABLED = new Switch("spark.molap.mirror.enabled");
  private static final Logger LOG = LoggerFactory.getLogger(MirrorRule.class);

  /** What the catalog adds, which this package does not know. */
  public interface Catalogs {
    /** The session's. */
    List<Warehouse> warehouses(SparkSession spark);

    /** Spark's table of exactly this snapshot. */
    org.apache.spark.sql.connector.catalog.Table open(String name, Table table, Snapshot snapshot);
  }

  /**
   * Spark runs the rule many times for a query, and does not ask again for a source that no mirror
   * serves.
   */
  private record Unserved(Object source) {}

  /** A mirror that holds no row but the source's, and lacks the files with these keys. */
  private record Usable(Registry.Found mirror, Set<Long> gained) {}

  private final SparkSession spark;
  private final Catalogs catalogs;

  public MirrorRule(org.apache.spark.sql.SparkSession spark, Catalogs catalogs) {
    this.spark = (SparkSession) spark;
    this.catalogs = catalogs;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!plan.exists(MirrorRule::isForeign)
        || plan.exists(MirrorRule::mustSeeItsReads)
        || !ENABLED.isOn(conf())) {
      return plan;
    }
    Supplier<Boolean> anyFilesWillDo =
        Suppliers.memoize(() -> !plan.exists(MirrorRule::dependsOnFiles) && !plansForTheCache());
    return plan.transformUp(
        PartialFunction.fromFunction(
            node -> isForeign(node) ? swapped(node, anyFilesWillDo) : node));
  }

  private LogicalPlan swapped(LogicalPlan relation, Supplier<Boolean> anyFilesWillDo) {
    Unserved key =
        new Unserved(
            Equivalence.identity()
                .wrap(
                    relation instanceof DataSourceV2Relation read
                        ? read.table()
                        : ((LogicalRelation) relation).relation()));
    if (PerQuery.find(key).isPresent()) {
      return relation;
    }
    try {
      Optional<SourceTable> source = Sources.of(spark, relation);
      Optional<Usable> usable = source.flatMap(this::judge);
      if (usable.isEmpty()) {
        PerQuery.first(key, () -> true);
        return relation;
      }

      if (anyFilesWillDo.get() && hasJust(relation, source.orElseThrow().columns())) {
        return read(relation, source.orElseThrow(), usable.get());
      }
      // Another read of it in this query may have been swapped.
      return source.orElseThrow().pinned().orElse(relation);
    } catch (Exception | LinkageError e) { // Another release of a format's library may not link.
      PerQuery.first(key, () -> true);
      LOG.warn(
          "Cannot tell whether a mirror can serve this query, so it reads the source. The cause: {}",
          e.toString());
      return relation;
    }
  }

  private Optional<Usable> judge(SourceTable source) {
    return catalogs.warehouses(spark).stream()
        .flatMap(warehouse -> new Registry(warehouse).find(source.place()).stream())
        .filter(
            mirror ->
                source.columns().stream()
                    .allMatch(column -> mirror.held().columns().contains(column.identity())))
        .flatMap(
            mirror ->
                Comparison.of(mirror.held(), source)
                    .filter(files -> files.lost().isEmpty())
                    .map(files -> new Usable(mirror, files.gained()))
                    .stream())
        .filter(
            usable ->
                new DerivedFiles()
                    .areWhole(
                        usable.mirror().snapshot().files(),
                        "the mirror " + usable.mirror().table()))
        .findFirst();
  }

  private LogicalPlan read(LogicalPlan relation, SourceTable source, Usable usable) {
    Registry.Found mirror = usable.mirror();
    DataSourceV2Relation stored =
        DataSourceV2Relation.create(
            catalogs.open(
                mirror.table() + mirror.snapshot().remark(), mirror.table(), mirror.snapshot()),
            Option.empty(),
            Option.empty());
    List<SourceColumn> columns = source.columns();
    Map<Expression, Expression> own = new HashMap<>();
    List<NamedExpression> output = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      Attribute wanted = relation.output().apply(i);
      Attribute held =
          stored.output().apply(mirror.held().columns().indexOf(columns.get(i).identity()));
      // Where it can, the mirror gives the very attribute, so that the plan is that of any molap
      // table.
      if (wanted.name().equals(held.name())) {
        own.put(held, wanted);
        output.add(wanted);
      } else {
        Attribute typed = held.withNullability(wanted.nullable());
        own.put(held, typed);
        output.add(
            new Alias(
                typed,
                wanted.name(),
                wanted.exprId(),
                wanted.qualifier(),
                Option.apply(wanted.metadata()),
                Seqs.of()));
      }
    }
    LogicalPlan rows =
        new Project(
            Seqs.from(output), stored.mapExpressions(column -> own.getOrDefault(column, column)));
    if (!usable.gained().isEmpty()) {
      LogicalPlan newer = EliminateSubqueryAliases.apply(source.read(usable.gained()::contains));
      rows =
          new Union(
              Seqs.of(
                  rows,
                  new Project(
                      Seqs.from(Seqs.list(newer.output()).subList(0, columns.size())), newer)),
              false,
              false);
    }
    InputFiles.substitute(mirror.table(), source::inputFiles);
    return rows;
  }

  /**
   * It may have a metadata column too, or the columns that its table had before Spark loaded that
   * again.
   */
  private static boolean hasJust(LogicalPlan relation, List<SourceColumn> columns) {
    List<Attribute> output = Seqs.list(relation.output());
    return output.size() == columns.size()
        && IntStream.range(0, output.size())
            .allMatch(
                i ->
                    output.get(i).name().equals(columns.get(i).name())
                        && DataType.equalsIgnoreNullability(
                            output.get(i).dataType(), columns.get(i).type()));
  }

  /**
   * Only the caller tells. A cached plan outlives a mirror's files, and later queries may depend on
   * the order of its rows.
   */
  private static boolean plansForTheCache() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.anyMatch(
                    frame -> frame.getClassName().equals(CacheManager.class.getName())));
  }

  /**
   * A command may have its target as a child, or run its query in a transaction that records what
   * is read. Only Spark's plain writes are known to do neither.
   */
  private static boolean mustSeeItsReads(LogicalPlan node) {
    boolean plainWrite =
        node instanceof DataWritingCommand
            || (node instanceof V2WriteCommand
                && !(node instanceof RowLevelWrite || node instanceof RunnableCommand));
    return node instanceof Command && !plainWrite;
  }

  private static boolean isForeign(LogicalPlan node) {
    return node instanceof LogicalRelation
        || (node instanceof DataSourceV2Relation relation
            && !(relation.table() instanceof PinnedTable || relation.table() instanceof BareTable));
  }

  /**
   * As {@code input_file_name()} does, and any seeded random value through the order of the rows.
   */
  private static boolean dependsOnFiles(LogicalPlan node) {
    return node instanceof Sample
        || node.expressions().exists(expression -> !expression.deterministic());
  }
}
