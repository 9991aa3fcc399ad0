package org.sparkmolap.partition;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.commons.codec.digest.MurmurHash3;

/**
 * A consistent-hash ring that gives each bucket a chain of nodes. The chain goes on round the ring,
 * so when a node is lost, each of its buckets belongs to what was the second choice, and its load
 * spreads over all the others. The order in which nodes are named does not matter.
 */
public final class HashRing {
  /** A node's share deviates by about one over the square root of this: 6%. */
  private static final int VIRTUAL_NODES = 256;

  private static final int CHOICES = 3;

  private final NavigableMap<Long, String> ring = new TreeMap<>();
  private final int chainLength;

  public HashRing(Collection<String> nodes) {
    TreeSet<String> distinct = new TreeSet<>(nodes);
    for (String node : distinct) {
      for (int copy = 0; copy < VIRTUAL_NODES; copy++) {
        ring.putIfAbsent(hash(copy + ":" + node), node);
      }
    }
    this.chainLength = Math.min(CHOICES, distinct.size());
  }

  /** A bucket's first, second and third choice; fewer if the ring has fewer nodes. */
  public List<String> choices(long bucket) {
    List<String> chain = new ArrayList<>(chainLength);
    long place = hash(Long.toString(bucket));
    while (chain.size() < chainLength) {
      Map.Entry<Long, String> next = ring.higherEntry(place);
      if (next == null) {
        next = ring.firstEntry();
      }
      place = next.getKey();
      if (!chain.contains(next.getValue())) {
        chain.add(next.getValue());
      }
    }
    return Collections.unmodifiableList(chain);
  }

  private static long hash(String text) {
    return MurmurHash3.hash128x64(text.getBytes(StandardCharsets.UTF_8))[0];
  }
}
