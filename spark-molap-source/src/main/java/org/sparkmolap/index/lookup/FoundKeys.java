package org.sparkmolap.index.lookup;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.optimizer.ConvertToLocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.base.plan.LeafLogical;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.ScanMetric;
import scala.Option;
import scala.collection.immutable.Seq;
import scala.math.BigInt;

/** The rows that the driver has found in an index. */
public final class FoundKeys extends LeafLogical {
  private static final long serialVersionUID = 1;

  /** The rows, and what was read to find them. Plans print it, and so it prints no row. */
  public record Finding(String index, List<InternalRow> rows, Map<ScanMetric, Long> metrics) {
    @Override
    public String toString() {
      return rows.size() + " rows from " + index;
    }
  }

  private final Seq<Attribute> output;
  private final transient Finding finding;

  public FoundKeys(Seq<Attribute> output, Finding finding) {
    this.output = output;
    this.finding = finding;
  }

  /** The statistics of so many rows and some further bytes. */
  static Statistics sized(Seq<Attribute> columns, long rows, BigInt further) {
    long width = Long.BYTES + Seqs.stream(columns).mapToLong(c -> c.dataType().defaultSize()).sum();
    return Statistics.apply(
        further.$plus(BigInt.apply(rows * width)),
        Option.empty(),
        Statistics.apply$default$3(),
        false);
  }

  /** Works out a projection or a filter of these rows at once, so that it needs no job either. */
  Optional<FoundKeys> absorb(LogicalPlan parent) {
    LogicalPlan rows = new LocalRelation(output, Seqs.from(finding.rows()), false, Option.empty());
    if (ConvertToLocalRelation.apply(parent.withNewChildren(Seqs.of(rows)))
        instanceof LocalRelation result) {
      Finding changed = new Finding(finding.index(), Seqs.list(result.data()), finding.metrics());
      return Optional.of(new FoundKeys(result.output(), changed));
    }
    return Optional.empty();
  }

  SparkPlan plan() {
    return new MolapPathLookupExec(output, finding);
  }

  @Override
  public List<?> arguments() {
    return List.of(output, finding);
  }

  @Override
  public Seq<Attribute> output() {
    return output;
  }

  @Override
  public Statistics computeStats() {
    return sized(output, finding.rows().size(), BigInt.apply(1));
  }
}
