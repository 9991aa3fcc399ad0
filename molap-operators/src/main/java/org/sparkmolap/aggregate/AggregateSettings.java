package org.sparkmolap.aggregate;

import java.io.Serializable;
import org.apache.spark.sql.catalyst.expressions.CheckOverflowInTableInsert;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.aggregate.decimal.DecimalOperation;
import org.sparkmolap.aggregate.expression.ByteLike;
import org.sparkmolap.base.setting.Switch;

/** The switches of the fast paths. */
public record AggregateSettings(
    boolean aggregate,
    boolean fuse,
    boolean bypass,
    boolean batches,
    boolean longDecimals,
    boolean like)
    implements Serializable {
  static final String AGGREGATE = "spark.molap.aggregate.enabled";
  static final String FUSE = "spark.molap.aggregate.fuse.enabled";
  static final String BYPASS = "spark.molap.aggregate.bypass.enabled";
  static final String BATCHES = "spark.molap.aggregate.batches.enabled";
  static final String LONG_DECIMALS = "spark.molap.decimal.enabled";
  static final String LIKE = "spark.molap.like.enabled";

  static AggregateSettings of(SQLConf conf) {
    return new AggregateSettings(
        new Switch(AGGREGATE).isOn(conf),
        new Switch(FUSE).isOn(conf),
        new Switch(BYPASS).isOn(conf),
        new Switch(BATCHES).isOn(conf),
        new Switch(LONG_DECIMALS).isOn(conf),
        new Switch(LIKE).isOn(conf));
  }

  /** The expression with stand-ins for the operators whose fast paths are on. */
  public Expression rewrite(Expression expression) {
    if (expression instanceof CheckOverflowInTableInsert) {
      // It names the column in its error only while its child is Spark's own cast.
      return expression.mapChildren(cast -> cast.mapChildren(this::rewrite));
    }
    Expression mapped = expression.mapChildren(this::rewrite);
    Expression matched = like ? ByteLike.replacing(mapped) : mapped;
    return longDecimals ? DecimalOperation.replacing(matched) : matched;
  }
}
