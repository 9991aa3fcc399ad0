package org.sparkmolap.phi.exec;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.execution.FileRelation;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.plan.LeafLogical;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.InputFiles;
import scala.Option;
import scala.collection.immutable.Seq;

/** Reads a table in one of its roles, with one partition for each bucket. */
public final class BucketScan extends LeafLogical implements FileRelation {
  private static final long serialVersionUID = 1L;

  private final transient BucketSource source;
  private final Seq<Attribute> output;
  private final StructType columns;
  private final Statistics estimate;
  private final transient Origin origin;

  /**
   * What a bucket scan takes the place of. Rules must not see it.
   *
   * @param plan the table's own scan, with the filters that the bucket scan enforces
   * @param files the table's own
   */
  public record Origin(LogicalPlan plan, InputFiles files) {}

  /** The columns repeat the output's names, which Spark erases when it compares plans. */
  public BucketScan(
      BucketSource source,
      Seq<Attribute> output,
      StructType columns,
      Statistics estimate,
      Origin origin) {
    this.source = source;
    this.output = output;
    this.columns = columns;
    this.estimate = estimate;
    this.origin = origin;
  }

  public static BucketScan of(
      BucketSource source, List<Attribute> output, Statistics estimate, Origin origin) {
    Seq<Attribute> attributes = Seqs.from(output);
    return new BucketScan(
        source, attributes, DataTypeUtils.fromAttributes(attributes), estimate, origin);
  }

  /** A plan without the columns of its bucket scan that only the scan's own filters need. */
  public static LogicalPlan pruned(LogicalPlan plan, AttributeSet needed) {
    if (plan instanceof Filter filter) {
      return plan.withNewChildren(
          Seqs.of(pruned(filter.child(), needed.$plus$plus(filter.references()))));
    }
    return plan instanceof BucketScan scan
        ? of(
            scan.source,
            Seqs.<Attribute>stream(scan.output).filter(needed::contains).toList(),
            scan.estimate,
            scan.origin)
        : plan;
  }

  @Override
  public List<?> arguments() {
    return List.of(source, output, columns, estimate, origin);
  }

  @Override
  public Seq<Attribute> output() {
    return output;
  }

  @Override
  public Statistics computeStats() {
    return estimate;
  }

  @Override
  public scala.collection.Iterator<Object> stringArgs() {
    return Seqs.<Object>of(source, output).iterator();
  }

  /** The table's, so that the list does not depend on how a query is run. */
  @Override
  public String[] inputFiles() {
    return origin.files().locations();
  }

  /** The table's rows, each once, under this scan's attributes. Every row has the role's column. */
  LogicalPlan withoutBuckets() {
    AttributeSet own = origin.plan().outputSet();
    Seq<NamedExpression> values =
        Seqs.map(
            output,
            column ->
                own.contains(column)
                    ? column
                    : new Alias(
                        Literal.TrueLiteral(),
                        column.name(),
                        column.exprId(),
                        Seqs.of(),
                        Option.empty(),
                        Seqs.of()));
    return new Project(values, origin.plan());
  }

  BucketScanExec toExec() {
    return new BucketScanExec(source, output, columns);
  }
}
