package org.sparkmolap.index.lookup;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.setting.Quantity;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.index.LiveLevel;
import org.sparkmolap.index.LookupPriority;
import org.sparkmolap.index.PathIndex;
import org.sparkmolap.read.DerivedFiles;
import scala.Option;
import scala.collection.immutable.Seq;

/**
 * Replaces each look-up by its answer, or by the answer of its last levels under a plan for the
 * rest. Doing so in the optimizer tells Spark how few rows there are before it plans any join.
 */
final class ResolveLookups extends Rule<LogicalPlan> {
  static final String VERB = "look up in";

  private static final Quantity MAX_DRIVER_KEYS =
      Quantity.count("spark.molap.index.maxDriverKeys", "50000");
  private static final int DEFAULT_MAX_DRIVER_KEYS = 50_000;

  private final SparkSession spark;

  ResolveLookups(SparkSession spark) {
    this.spark = spark;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (plan instanceof PathLookup lookup) {
      LookupPriority.SHARED.enter();
      try {
        return resolve(lookup);
      } finally {
        LookupPriority.SHARED.leave();
      }
    }
    LogicalPlan node = plan.mapChildren(this::apply);
    if ((node instanceof Project || node instanceof Filter)
        && node.children().head() instanceof FoundKeys found) {
      return found.absorb(node).map(LogicalPlan.class::cast).orElse(node);
    }
    return node;
  }

  private LogicalPlan resolve(PathLookup lookup) {
    PathIndex index = lookup.index();
    List<LiveLevel> levels = new ArrayList<>(index.liveOrLost(VERB));
    checkShape(lookup, levels);
    long maxKeys = MAX_DRIVER_KEYS.in(spark.sessionState().conf()).orElse(DEFAULT_MAX_DRIVER_KEYS);
    DriverWalk driver = new DriverWalk(spark, maxKeys);
    LookupKeys sought = LookupKeys.of(lookup.condition(), lookup.value().dataType());
    List<InternalRow> found = List.of();
    int at = levels.size() - 1;
    for (; at >= 0 && !seeksNothing(sought); at--) {
      Optional<List<InternalRow>> owners = Optional.empty();
      try {
        owners = driver.owners(levels.get(at), sought);
      } catch (UnreadableFileException | UncheckedIOException e) {
        // Should the file be one of the table's own, the executors will fail on it too.
        DerivedFiles.warn("index " + index, e.getMessage());
        levels.set(at, LiveLevel.lost(levels.get(at).link()));
      }
      if (owners.isEmpty()) {
        FoundKeys.Finding keys = new FoundKeys.Finding(index.toString(), found, driver.metrics());
        return onExecutors(lookup, checked(index, levels, at), at, keys);
      }
      found = owners.get();
      if (at > 0) {
        DataType type = levels.get(at - 1).link().keyType();
        sought = LookupKeys.Keys.of(type, found.stream().map(row -> row.get(0, type)).toList());
      }
    }
    List<InternalRow> answer = at < 0 ? found : List.of();
    return new FoundKeys(
        lookup.output(), new FoundKeys.Finding(index.toString(), answer, driver.metrics()));
  }

  /** With those levels up to {@code last} lost whose files a task could not read. */
  private static List<LiveLevel> checked(PathIndex index, List<LiveLevel> levels, int last) {
    DerivedFiles files = new DerivedFiles();
    List<LiveLevel> usable = new ArrayList<>(levels);
    usable
        .subList(0, last + 1)
        .replaceAll(
            level ->
                level.stale() || files.areWhole(level.stored(), "index " + index)
                    ? level
                    : LiveLevel.lost(level.link()));
    return usable;
  }

  private static boolean seeksNothing(LookupKeys sought) {
    return sought instanceof LookupKeys.Keys listed && listed.keys().isEmpty();
  }

  /** Plans the levels from {@code from} to the first, given what was found at the one after. */
  private LogicalPlan onExecutors(
      PathLookup lookup, List<LiveLevel> levels, int from, FoundKeys.Finding keys) {
    ExecutorWalk walk = new ExecutorWalk(spark);
    LiveLevel start = levels.get(from);
    Dataset<Row> owners;
    if (from == levels.size() - 1) {
      owners = walk.owners(start, lookup.condition());
    } else {
      Attribute key = DataTypeUtils.toAttribute(start.link().entrySchema().fields()[0]);
      owners = walk.owners(start, walk.frame(new FoundKeys(Seqs.of(key), keys)));
    }
    for (int at = from - 1; at >= 0; at--) {
      owners = walk.owners(levels.get(at), owners);
    }
    return renamed(owners.distinct().queryExecution().optimizedPlan(), lookup.output());
  }

  private static LogicalPlan renamed(LogicalPlan plan, Seq<Attribute> output) {
    List<NamedExpression> columns = new ArrayList<>();
    for (Attribute wanted : Seqs.<Attribute>list(output)) {
      columns.add(
          new Alias(
              plan.output().apply(columns.size()),
              wanted.name(),
              wanted.exprId(),
              wanted.qualifier(),
              Option.empty(),
              Seqs.of()));
    }
    return new Project(Seqs.from(columns), plan);
  }

  /** A DataFrame can outlive the tables that it was analyzed with. */
  private static void checkShape(PathLookup lookup, List<LiveLevel> levels) {
    List<DataType> output = Seqs.stream(lookup.output()).map(Attribute::dataType).toList();
    if (!output.equals(levels.get(0).link().ownerTypes())
        || !lookup.value().dataType().equals(levels.get(levels.size() - 1).link().keyType())) {
      throw SourceError.PATH_TYPES_CHANGED.with(lookup.index().action(VERB)).illegalState();
    }
  }
}
