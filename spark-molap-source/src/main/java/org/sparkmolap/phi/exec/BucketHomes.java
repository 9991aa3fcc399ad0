package org.sparkmolap.phi.exec;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.ExecutorCacheTaskLocation;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.BlockManagerId;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.partition.HashRing;

/**
 * Where buckets are best read: on the executors that a hash ring gives them, whose caches hold
 * them.
 */
final class BucketHomes {
  static final BucketHomes NONE = new BucketHomes(Map.of());

  /** A ring of many executors takes long to make, and they seldom change. */
  private static volatile BucketHomes latest = NONE;

  private final Map<String, String> hosts;
  private final HashRing ring;

  private BucketHomes(Map<String, String> hostsByExecutor) {
    this.hosts = hostsByExecutor;
    this.ring = new HashRing(hostsByExecutor.keySet());
  }

  static BucketHomes of(SparkContext context) {
    if (context.isLocal()) {
      return NONE;
    }
    BlockManager blocks = context.env().blockManager();
    Map<String, String> hosts =
        Seqs.<BlockManagerId>stream(blocks.master().getPeers(blocks.blockManagerId()))
            .collect(Collectors.toMap(BlockManagerId::executorId, BlockManagerId::host));
    BucketHomes homes = latest;
    if (!homes.hosts.equals(hosts)) {
      homes = new BucketHomes(hosts);
      latest = homes;
    }
    return homes;
  }

  /**
   * The first choice as an executor, and the rest of the chain as hosts. Spark takes all executors
   * that are named as equally good, but prefers an executor to a host.
   */
  List<String> of(int bucket) {
    List<String> locations = new ArrayList<>();
    for (String executor : ring.choices(bucket)) {
      String host = Objects.requireNonNull(hosts.get(executor));
      locations.add(
          locations.isEmpty() ? new ExecutorCacheTaskLocation(host, executor).toString() : host);
    }
    return locations;
  }
}
