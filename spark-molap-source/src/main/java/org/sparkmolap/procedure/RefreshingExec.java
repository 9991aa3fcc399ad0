package org.sparkmolap.procedure;

import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.v2.V2CommandExec;
import org.sparkmolap.base.plan.Seqs;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/**
 * Runs a command, and then some refreshes. Under a command of this class, adaptive execution plans
 * the other as if it stood alone.
 */
public final class RefreshingExec extends V2CommandExec {
  private static final long serialVersionUID = 1L;

  private final SparkPlan command;
  private final transient List<Runnable> refreshes;

  public RefreshingExec(SparkPlan command, List<Runnable> refreshes) {
    this.command = command;
    this.refreshes = refreshes;
  }

  @Override
  public Seq<InternalRow> run() {
    InternalRow[] result = command.executeCollect();
    refreshes.forEach(Runnable::run);
    return Seqs.of(result);
  }

  @Override
  public Seq<Attribute> output() {
    return command.output();
  }

  @Override
  public Seq<SparkPlan> children() {
    return Seqs.of(command);
  }

  @Override
  public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return new RefreshingExec(children.head(), refreshes);
  }

  @Override
  public String nodeName() {
    return "MolapRefreshMirror";
  }

  @Override
  public scala.collection.Iterator<Object> stringArgs() {
    return Seqs.of().iterator();
  }

  @Override
  public int productArity() {
    return 2;
  }

  @Override
  public Object productElement(int n) {
    return List.of(command, refreshes).get(n);
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof RefreshingExec;
  }
}
