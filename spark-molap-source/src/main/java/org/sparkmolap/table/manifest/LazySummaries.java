package org.sparkmolap.table.manifest;

import java.io.Serializable;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;

/**
 * Summaries by field id that are decoded on demand, since a query wants few of a table's columns.
 */
final class LazySummaries extends AbstractMap<Integer, ColumnSummary> implements Serializable {
  private static final long serialVersionUID = 1;

  private final transient Set<Integer> fields;
  private final transient IntFunction<@Nullable ColumnSummary> summaries;

  /** The function is asked only for these fields. */
  LazySummaries(Set<Integer> fields, IntFunction<@Nullable ColumnSummary> summaries) {
    this.fields = fields;
    this.summaries = summaries;
  }

  @Override
  public @Nullable ColumnSummary get(Object key) {
    return key instanceof Integer field && fields.contains(field) ? summaries.apply(field) : null;
  }

  @Override
  public Set<Map.Entry<Integer, ColumnSummary>> entrySet() {
    Map<Integer, ColumnSummary> all = new HashMap<>();
    for (int field : fields) {
      ColumnSummary summary = summaries.apply(field);
      if (summary != null) {
        all.put(field, summary);
      }
    }
    return Collections.unmodifiableMap(all).entrySet();
  }

  private Object writeReplace() {
    return new HashMap<>(this);
  }
}
