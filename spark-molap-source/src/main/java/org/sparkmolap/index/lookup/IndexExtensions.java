package org.sparkmolap.index.lookup;

import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.expressions.ExpressionInfo;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.Warehouse;
import scala.Tuple3;
import scala.collection.immutable.Seq;

/** Adds the table function {@code molap_path_lookup} to a session, with what plans it. */
public final class IndexExtensions {
  private final Function<CatalogPlugin, Optional<Warehouse>> warehouses;

  /**
   * @param warehouses gives the warehouse of a catalog that is molap's
   */
  public IndexExtensions(Function<CatalogPlugin, Optional<Warehouse>> warehouses) {
    this.warehouses = warehouses;
  }

  public void apply(SparkSessionExtensions extensions) {
    LookupFunction function = new LookupFunction(warehouses);
    extensions.injectTableFunction(
        new Tuple3<>(
            FunctionIdentifier.apply(LookupArguments.FUNCTION),
            new ExpressionInfo(
                LookupFunction.class.getName(),
                null,
                LookupArguments.FUNCTION,
                LookupArguments.USAGE
                    + " - The primary keys of the rows that reach one of the values along a path.",
                "",
                "",
                "",
                "",
                "",
                "",
                "built-in"),
            function::plan));
    extensions.injectPreCBORule(spark -> new ResolveLookups((SparkSession) spark));
    extensions.injectPlannerStrategy(spark -> new Strategy());
  }

  private static final class Strategy extends SparkStrategy {
    @Override
    public Seq<SparkPlan> apply(LogicalPlan plan) {
      if (plan instanceof LevelProbe probe) {
        return Seqs.of(probe.plan(planLater(probe.child())));
      }
      return plan instanceof FoundKeys found ? Seqs.of(found.plan()) : Seqs.of();
    }
  }
}
