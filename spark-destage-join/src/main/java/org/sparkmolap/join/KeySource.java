package org.sparkmolap.join;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.base.codegen.Variables;
import org.sparkmolap.join.filter.KeyFilter;
import org.sparkmolap.join.filter.Route;
import org.sparkmolap.join.runtime.table.BuildTable;
import org.sparkmolap.join.runtime.table.WordRange;

/**
 * One key of a build side, whose values the probe side's scans are to be told.
 *
 * @param field where a build row has the key, or {@link #WORD}
 * @param bits the width of that field
 */
record KeySource(int field, int bits, List<Route> routes) implements Serializable {
  /** A join's only key is its word, which is there even if the rows are not. */
  private static final int WORD = -1;

  /** Those keys of a join that are integers within, and that come from a scan in the same task. */
  static List<KeySource> of(JoinSpec spec, SparkPlan probeSide) {
    List<KeySource> sources = new ArrayList<>();
    List<Expression> keys = spec.build().keys();
    for (int i = 0; i < keys.size() && !spec.shape().probeFate().keeps(false); i++) {
      boolean integer = KeyWord.isExact(List.of(keys.get(i)));
      List<Route> routes = integer ? Route.to(probeSide, spec.probe().keys().get(i)) : List.of();
      if (!routes.isEmpty() && keys.size() == 1) {
        sources.add(new KeySource(WORD, Long.SIZE, routes));
      } else if (!routes.isEmpty() && !spec.keysOnly()) {
        Route.columnOf(keys.get(i)).ifPresent(key -> sources.add(ofField(spec, key, routes)));
      }
    }
    return sources;
  }

  private static KeySource ofField(JoinSpec spec, Attribute key, List<Route> routes) {
    BoundReference field = (BoundReference) Variables.bind(key, spec.build().columns());
    return new KeySource(field.ordinal(), KeyWord.bits(key.dataType()), routes);
  }

  /** Sends nothing if part of the table is on disk. */
  void send(BuildTable table, int partition) {
    if (!table.isResident()) {
      return;
    }
    WordRange range = field == WORD ? table.words() : new WordRange();
    if (field != WORD) {
      table.forEachRow((word, row) -> range.include(value(word, row)));
    }
    KeyFilter.sizedFor(range.count(), range.least(), range.least() + range.span())
        .ifPresent(
            filter -> {
              table.forEachRow((word, row) -> filter.add(value(word, row)));
              routes.forEach(route -> route.deliver(partition, filter));
            });
  }

  private long value(long word, UnsafeRow row) {
    if (field == WORD) {
      return word;
    }
    return switch (bits) {
      case Long.SIZE -> row.getLong(field);
      case Integer.SIZE -> row.getInt(field);
      case Short.SIZE -> row.getShort(field);
      default -> row.getByte(field);
    };
  }
}
