package org.sparkmolap.join.filter;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;

/**
 * Where joins leave key filters for one scan of the same task.
 *
 * <p>Spark serializes all that a task runs as one object graph, so each task has a copy of its own,
 * which its joins and its scan share. A filter that never arrives only costs time.
 */
public final class Inbox implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * A filter on one of the scan's columns.
   *
   * @param allOrNone whether an aggregate lies between the scan and the join. A scan must then
   *     apply the filter to all rows or to none: an expression might fail on half a group.
   */
  public record Delivery(int column, KeyFilter filter, boolean allOrNone) {}

  private final HashMap<Integer, List<Delivery>> byPartition = new HashMap<>();

  synchronized void put(int partition, Delivery delivery) {
    byPartition.computeIfAbsent(partition, key -> new ArrayList<>()).add(delivery);
  }

  /** To be called just before the scan's first row, when the joins above have their tables. */
  public synchronized List<Delivery> take(int partition) {
    List<Delivery> deliveries = byPartition.getOrDefault(partition, List.of());
    // A task may read many partitions, and a join need not start its probe side.
    byPartition.clear();
    return deliveries;
  }
}
