package org.sparkmolap.join;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BasePredicate;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.Predicate;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.codegen.Variables;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.spill.HeapReservation;
import org.sparkmolap.base.spill.SpillSpace;
import org.sparkmolap.join.runtime.DestagingJoin;
import org.sparkmolap.join.runtime.JoinShape;
import org.sparkmolap.join.runtime.MemoryPlan;
import scala.collection.immutable.Seq;

/**
 * All that a task needs to run one join. Generated code calls the public methods.
 *
 * @param condition over the probe columns and the build columns. It includes the equality of the
 *     keys, unless their words are exact.
 * @param keysOnly whether the build side's columns are not stored, only their words
 */
public record JoinSpec(
    JoinShape shape,
    Input probe,
    Input build,
    @Nullable Expression condition,
    boolean keysOnly,
    long maxMemory,
    JoinMetrics metrics)
    implements Serializable {

  /** One side of the join. */
  record Input(List<Attribute> columns, List<Expression> keys) implements Serializable {
    Expression word() {
      return KeyWord.of(keys);
    }

    /** Computes the word without generated code around it, as a row of one field. */
    UnsafeProjection wordProjection(int partition) {
      UnsafeProjection projection = UnsafeProjection.create(Variables.bind(word(), columns));
      projection.initialize(partition);
      return projection;
    }
  }

  static JoinSpec of(
      JoinRoles roles,
      Input probe,
      Input build,
      Optional<Expression> extraCondition,
      long maxMemory,
      JoinMetrics metrics) {
    // The keys come first, so that the extra condition is evaluated only on pairs of equal keys.
    Stream<Expression> equalKeys =
        IntStream.range(0, KeyWord.isExact(probe.keys) ? 0 : probe.keys.size())
            .mapToObj(i -> new EqualTo(probe.keys.get(i), build.keys.get(i)));
    Expression condition =
        Stream.concat(equalKeys, extraCondition.stream()).reduce(And::new).orElse(null);
    boolean keysOnly = condition == null && !roles.returnsBuildColumns();
    JoinShape shape =
        new JoinShape(
            roles.returnsPairs(),
            roles.probeFate(),
            roles.buildFate(),
            probe.columns.size(),
            keysOnly ? 0 : build.columns.size());
    return new JoinSpec(shape, probe, build, condition, keysOnly, maxMemory, metrics);
  }

  /** Starts a join, which is closed at the latest when the task ends. */
  public DestagingJoin open(int partition) {
    TaskContext task = TaskContext.get();
    SparkEnv env = SparkEnv.get();
    DestagingJoin join =
        new DestagingJoin(
            shape,
            condition == null ? null : new LazyCondition(this, condition, partition),
            task.taskMemoryManager(),
            new MemoryPlan(
                HeapReservation.taskShare(env, env.memoryManager().tungstenMemoryMode()),
                maxMemory),
            SpillSpace.of(task),
            statistics -> metrics.record(statistics, task.taskMetrics()));
    task.addTaskCompletionListener((TaskCompletionListener) ended -> join.close());
    return join;
  }

  /** Compiled at its first use: under whole-stage code generation, most joins never need it. */
  private static final class LazyCondition implements BiPredicate<UnsafeRow, UnsafeRow> {
    private final JoinSpec spec;
    private final Expression condition;
    private final int partition;
    private final JoinedRow pair = new JoinedRow();
    private @Nullable BasePredicate predicate;

    LazyCondition(JoinSpec spec, Expression condition, int partition) {
      this.spec = spec;
      this.condition = condition;
      this.partition = partition;
    }

    @Override
    public boolean test(UnsafeRow probeRow, UnsafeRow buildRow) {
      if (predicate == null) {
        Seq<Attribute> columns =
            Seqs.concat(Seqs.from(spec.probe.columns), Seqs.from(spec.build.columns));
        predicate = Predicate.create(condition, columns);
        predicate.initialize(partition);
      }
      return predicate.eval(pair.apply(probeRow, buildRow));
    }
  }
}
