package org.sparkmolap.table.storage;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Hands Hadoop configurations to tasks. Broadcasting one takes longer than a small scan does, and
 * query after query has the same, so the latest broadcasts are used again.
 */
public final class HadoopConfigurations {
  private static final int KEPT = 8;

  private record Sent(
      SparkContext context,
      Map<String, String> settings,
      Broadcast<SerializableConfiguration> broadcast) {}

  private static final Deque<Sent> RECENT = new ArrayDeque<>();

  private HadoopConfigurations() {}

  /** A broadcast with these settings. It is shared: neither change its value nor destroy it. */
  public static Broadcast<SerializableConfiguration> broadcast(
      SparkContext context, Configuration conf) {
    Map<String, String> settings = new HashMap<>();
    conf.forEach(entry -> settings.put(entry.getKey(), entry.getValue()));
    synchronized (RECENT) {
      RECENT.removeIf(sent -> sent.context() != context);
      for (Sent sent : RECENT) {
        if (sent.settings().equals(settings)) {
          return sent.broadcast();
        }
      }
      Broadcast<SerializableConfiguration> broadcast =
          JavaSparkContext.fromSparkContext(context)
              .broadcast(new SerializableConfiguration(new Configuration(conf)));
      RECENT.addFirst(new Sent(context, settings, broadcast));
      if (RECENT.size() > KEPT) {
        RECENT.removeLast();
      }
      return broadcast;
    }
  }
}
