package org.sparkmolap.join;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.join.runtime.DestagingJoin;
import org.sparkmolap.join.runtime.JoinResult;
import scala.Function2;
import scala.collection.AbstractIterator;
import scala.collection.Iterator;
import scala.collection.immutable.Seq;

/** One partition of a join's result, without whole-stage code generation. */
final class JoinedRows extends AbstractIterator<InternalRow> {
  /**
   * Joins the partitions.
   *
   * @param output the result's columns, bound to the probe row, the build row and "has matched"
   */
  record Factory(JoinSpec spec, Seq<Expression> output)
      implements Function2<Iterator<InternalRow>, Iterator<InternalRow>, Iterator<InternalRow>>,
          Serializable {
    @Override
    public Iterator<InternalRow> apply(Iterator<InternalRow> probe, Iterator<InternalRow> build) {
      return new JoinedRows(this, probe, build);
    }
  }

  static Factory factory(JoinSpec spec, JoinRoles roles, boolean buildsLeft) {
    int probeFields = spec.shape().probeFields();
    List<Expression> output = new ArrayList<>();
    if (roles.returnsProbeColumns()) {
      output.addAll(nullableReferences(spec.probe(), 0));
    }
    if (roles.returnsBuildColumns()) {
      output.addAll(buildsLeft ? 0 : output.size(), nullableReferences(spec.build(), probeFields));
    }
    if (roles.returnsExists()) {
      int last = probeFields + spec.shape().buildFields();
      output.add(new BoundReference(last, DataTypes.BooleanType, false));
    }
    return new Factory(spec, Seqs.from(output));
  }

  private static List<BoundReference> nullableReferences(JoinSpec.Input side, int firstField) {
    return IntStream.range(0, side.columns().size())
        .mapToObj(i -> new BoundReference(firstField + i, side.columns().get(i).dataType(), true))
        .toList();
  }

  private final Iterator<InternalRow> probe;
  private final Iterator<InternalRow> build;
  private final UnsafeProjection wordOf;
  private final UnsafeProjection output;
  private final SQLMetric outputRows;
  private final JoinedRow pair = new JoinedRow();
  private final JoinedRow pairAndMatched = new JoinedRow();
  private final GenericInternalRow matched = new GenericInternalRow(1);
  private @Nullable DestagingJoin join;
  private @Nullable JoinResult pending;

  private JoinedRows(Factory factory, Iterator<InternalRow> probe, Iterator<InternalRow> build) {
    this.probe = probe;
    this.build = build;
    this.wordOf = factory.spec().probe().wordProjection(TaskContext.getPartitionId());
    this.output = UnsafeProjection.create(factory.output());
    this.outputRows = factory.spec().metrics().get(JoinMetrics.OUTPUT_ROWS);
  }

  @Override
  public boolean hasNext() {
    if (pending != null) {
      return true;
    }
    if (join == null) {
      join = TableBuilderExec.unwrap(build);
    }
    join.enter();
    while (!join.advance()) {
      if (!join.wantsProbeRows()) {
        return false;
      }
      feed(join);
    }
    pending = join.result();
    return true;
  }

  private void feed(DestagingJoin join) {
    if (!probe.hasNext()) {
      join.endProbe();
      return;
    }
    UnsafeRow row = (UnsafeRow) probe.next();
    UnsafeRow word = wordOf.apply(row);
    if (word.isNullAt(0)) {
      join.probeKeyless(row);
    } else {
      join.probe(word.getLong(0), row);
    }
  }

  @Override
  public InternalRow next() {
    JoinResult result = hasNext() ? pending : null;
    if (result == null) {
      throw new NoSuchElementException();
    }
    pending = null;
    outputRows.add(1);
    matched.setBoolean(0, result.matched());
    return output.apply(pairAndMatched.apply(pair.apply(result.probe(), result.build()), matched));
  }
}
