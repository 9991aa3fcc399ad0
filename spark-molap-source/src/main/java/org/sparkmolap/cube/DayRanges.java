package org.sparkmolap.cube;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;

/**
 * Spark turns a comparison of {@code to_date(ts)} with a date into one of {@code ts} with a
 * midnight. This turns it back, for a cube that has the day and not the timestamp.
 */
final class DayRanges {
  private DayRanges() {}

  /**
   * {@code ts >= midnight} or {@code ts < midnight} as a comparison of days.
   *
   * @param dimension finds the stored value of an expression
   */
  static Optional<Expression> overDays(
      Expression condition, Function<Expression, Optional<Expression>> dimension) {
    if (!((condition instanceof GreaterThanOrEqual || condition instanceof LessThan)
        && condition.children().last() instanceof Literal bound
        && bound.value() instanceof Long micros
        && (bound.dataType() instanceof TimestampType
            || bound.dataType() instanceof TimestampNTZType))) {
      return Optional.empty();
    }
    SQLConf conf = SQLConf.get();
    ZoneId zone =
        bound.dataType() instanceof TimestampType
            ? DateTimeUtils.getZoneId(conf.sessionLocalTimeZone())
            : ZoneOffset.UTC;
    Instant instant = Instant.EPOCH.plus(micros, java.time.temporal.ChronoUnit.MICROS);
    LocalDateTime local = LocalDateTime.ofInstant(instant, zone);
    if (!local.toLocalTime().equals(LocalTime.MIDNIGHT) || comesTwice(local, zone)) {
      return Optional.empty();
    }
    Expression day =
        new Cast(
            condition.children().head(),
            DataTypes.DateType,
            Option.apply(conf.sessionLocalTimeZone()),
            EvalMode.fromSQLConf(conf));
    return dimension
        .apply(day)
        .map(
            stored ->
                condition.withNewChildren(
                    Seqs.of(stored, Expressions.literal(local.toLocalDate()))));
  }

  /** Where clocks were set back across midnight, no instant divides the two days. */
  private static boolean comesTwice(LocalDateTime midnight, ZoneId zone) {
    return zone.getRules().getValidOffsets(midnight).size() > 1;
  }
}
