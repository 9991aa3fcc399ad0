package org.sparkmolap.join;

import java.io.Serializable;
import java.util.NoSuchElementException;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.join.runtime.DestagingJoin;
import scala.Function2;
import scala.collection.AbstractIterator;
import scala.collection.Iterator;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * Carries a join's build side to generated code, disguised as the probe side's first input.
 *
 * <p>Spark gives a generated class two inputs at most, but a chain of joins in one loop needs one
 * for each build side. So each join wraps the first input, and unwraps it when the class starts.
 * The topmost join wraps last and unwraps first, before any operator below it takes its input.
 */
public final class JoinInputs extends AbstractIterator<InternalRow> {
  static final ClassTag<InternalRow> ROWS = ClassTag$.MODULE$.apply(InternalRow.class);

  // May really hold column batches, so its elements must not be touched here.
  private final Iterator<InternalRow> probe;
  private final Iterator<InternalRow> build;

  private JoinInputs(Iterator<InternalRow> probe, Iterator<InternalRow> build) {
    this.probe = probe;
    this.build = build;
  }

  static RDD<InternalRow> zip(RDD<InternalRow> probe, RDD<InternalRow> build) {
    return probe.zipPartitions(build, new Wrap(), ROWS, ROWS);
  }

  /**
   * A generated class's first input as the wrapper that it is. Below a union it may be another
   * child's input, wrapped or not, and the join then never runs.
   */
  public static JoinInputs of(Iterator<InternalRow> input) {
    return input instanceof JoinInputs wrapper
        ? wrapper
        : new JoinInputs(input, Seqs.<InternalRow>of().iterator());
  }

  public Iterator<InternalRow> probe() {
    return probe;
  }

  /** Reads the build side. */
  public DestagingJoin build() {
    return TableBuilderExec.unwrap(build);
  }

  @Override
  public boolean hasNext() {
    throw new IllegalStateException("A join's inputs were read before the join unwrapped them");
  }

  @Override
  public InternalRow next() {
    throw new NoSuchElementException();
  }

  private record Wrap()
      implements Function2<Iterator<InternalRow>, Iterator<InternalRow>, Iterator<InternalRow>>,
          Serializable {
    @Override
    public Iterator<InternalRow> apply(Iterator<InternalRow> probe, Iterator<InternalRow> build) {
      return new JoinInputs(probe, build);
    }
  }
}
