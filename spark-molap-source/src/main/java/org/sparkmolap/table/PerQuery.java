package org.sparkmolap.table;

import com.google.common.collect.MapMaker;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.QueryPlanningTracker;
import scala.Option;

/**
 * Values that hold while one query is optimized, with its subqueries. A query is known by the
 * tracker that Spark gives the thread meanwhile. Unlike a rule, that needs no extension.
 */
public final class PerQuery {
  private static final Map<QueryPlanningTracker, Map<Object, Object>> VALUES =
      new MapMaker().weakKeys().makeMap();

  private PerQuery() {}

  /** Whatever was offered first for this key. Equal keys must have values of one type. */
  @SuppressWarnings("unchecked")
  public static <T> T first(Object key, Supplier<T> offer) {
    Map<Object, Object> values = values();
    Object known = values.get(key);
    if (known == null) {
      // Not within computeIfAbsent, since an offer may ask for another key.
      known = offer.get();
      values.put(key, known);
    }
    return (T) known;
  }

  @SuppressWarnings("unchecked")
  public static <T> Optional<T> find(Object key) {
    return Optional.ofNullable((T) values().get(key));
  }

  private static Map<Object, Object> values() {
    Option<QueryPlanningTracker> query = QueryPlanningTracker.get();
    return query.isEmpty()
        ? new HashMap<>()
        : VALUES.computeIfAbsent(query.get(), first -> new ConcurrentHashMap<>());
  }
}
