package org.sparkmolap.phi.layout;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.partition.keys.KeyGraph;
import org.sparkmolap.partition.keys.Placements;
import org.sparkmolap.partition.keys.Role;

/** What a user asked of a layout. Null stands for an argument that was left out. */
public record Request(
    @Nullable Integer buckets, @Nullable String placements, @Nullable Double storageBudget) {
  private static final int MOST_BUCKETS = 1 << 16;
  private static final double DEFAULT_BUDGET = 2;

  /** A join's build side within a bucket of this size stays in the processor's cache. */
  private static final long ROWS_PER_BUCKET = 1_000_000;

  private static final long MOST_BYTES_PER_BUCKET = 1L << 30;

  /** A bucket that is below both takes longer to open than to read. */
  private static final long LEAST_ROWS_PER_BUCKET = 500_000;

  private static final long LEAST_BYTES_PER_BUCKET = 32 << 20;

  public Request {
    if (buckets != null && (buckets < 1 || buckets > MOST_BUCKETS)) {
      throw SourceError.INVALID_BUCKETS.with(buckets, MOST_BUCKETS).illegalArgument();
    }
    if (storageBudget != null && !(storageBudget > 0 && Double.isFinite(storageBudget))) {
      throw SourceError.INVALID_STORAGE_BUDGET.with(storageBudget).illegalArgument();
    }
  }

  /** Takes what was left out from an earlier request. */
  Request orElse(Request earlier) {
    return new Request(
        buckets != null ? buckets : earlier.buckets,
        placements != null ? placements : earlier.placements,
        storageBudget != null || placements != null ? storageBudget : earlier.storageBudget);
  }

  /**
   * By default a few whole waves of tasks. But each bucket has files of its own, so small tables
   * get few however many cores there are, and very large ones get more.
   */
  int chooseBuckets(KeyGraph graph, int slots) {
    if (buckets != null) {
      return buckets;
    }
    long rows = graph.tables().stream().mapToLong(KeyGraph.Table::rows).max().orElse(0);
    long bytes = graph.tables().stream().mapToLong(KeyGraph.Table::bytes).max().orElse(0);
    long waves = Math.max(2, Math.min(16, Math.round((double) rows / ROWS_PER_BUCKET / slots)));
    waves = Math.max(waves, bytes / MOST_BYTES_PER_BUCKET / slots + 1);
    long worthwhile =
        Math.max(2, Math.max(rows / LEAST_ROWS_PER_BUCKET, bytes / LEAST_BYTES_PER_BUCKET));
    return (int)
        Math.min(
            MOST_BUCKETS,
            worthwhile < slots ? worthwhile : Math.min(waves, worthwhile / slots) * slots);
  }

  List<Role> chooseRoles(String namespace, KeyGraph graph, int bucketCount) {
    if (graph.roots().isEmpty()) {
      throw SourceError.NO_PRIMARY_KEY.with(namespace).illegalArgument();
    }
    String choice = placements == null ? "auto" : placements.strip().toLowerCase(Locale.ROOT);
    boolean auto = choice.equals("auto");
    List<String> roots =
        auto || choice.equals("all") ? graph.roots() : roots(namespace, choice, graph);
    Placements grown = Placements.of(graph, bucketCount);
    if (storageBudget == null) {
      return auto ? grown.within(roots, DEFAULT_BUDGET) : grown.whole(roots);
    }
    return grown.within(roots, storageBudget);
  }

  private static List<String> roots(String namespace, String names, KeyGraph graph) {
    List<String> roots = Stream.of(names.split(",", -1)).map(String::strip).distinct().toList();
    for (String root : roots) {
      if (!graph.roots().contains(root)) {
        throw SourceError.INVALID_PLACEMENT
            .with(namespace, root, String.join(", ", graph.roots()))
            .illegalArgument();
      }
    }
    return roots;
  }
}
