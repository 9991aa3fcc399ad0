package org.sparkmolap.table;

/**
 * Names a write that must take effect only once, however often it runs.
 *
 * @param writer a streaming query's id, or the option {@code txnAppId}
 * @param number rises from each of that writer's writes to the next
 */
public record Epoch(String writer, long number) {
  /** Whether the writer had committed this epoch, or a later one, by that snapshot. */
  public boolean isIn(Snapshot snapshot) {
    return snapshot.state().epochs().getOrDefault(writer, -1L) >= number;
  }
}
