package org.sparkmolap.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sparkmolap.TestWarehouse;

/** {@code -Dmolap.index.graphs=N} runs more seeds. */
final class RandomGraphTest {
  private static final List<String> HASHES = List.of("murmur3", "mod", "half-mod");

  private final TestWarehouse warehouse = new TestWarehouse();
  private int rowsFound;

  static IntStream seeds() {
    return IntStream.rangeClosed(1, Integer.getInteger("molap.index.graphs", 2));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void lookupsAgreeWithJoinsThroughAppendsAndReorganisations(int seed) {
    ObjectGraph graph = new ObjectGraph(warehouse, seed, 1 + (seed + 1) % 5);
    check(graph, "after creation");

    IntStream.range(0, graph.length()).forEach(graph::append);
    check(graph, "after appends");

    PathIndex index = Indexes.named(warehouse, "idx");
    Reorganization reorganization = new Reorganization(warehouse.spark(), index, Optional.of(1));
    IndexState state = reorganization.announce(Optional.of(7), Optional.of(HASHES.get(seed % 3)));
    reorganization.tryToMove(state, graph.random().nextInt(graph.length()));
    warehouse.sql("CALL molap.system.refresh_index('db.idx')");
    graph.append(graph.random().nextInt(graph.length()));
    check(graph, "with one level moved");

    ObjectGraph.Request request = graph.request();
    List<String> expected = graph.expected(request);
    CompletableFuture<?> running =
        CompletableFuture.allOf(
            call("reorganize_index('db.idx', 3, '" + HASHES.get((seed + 1) % 3) + "', 5)"),
            call("refresh_index('db.idx')"));
    do {
      assertThat(graph.actual(request)).as("during a reorganisation").isEqualTo(expected);
    } while (!running.isDone());
    running.join();

    warehouse.delete("c" + graph.random().nextInt(graph.length()), "hash(id) % 4 = 0");
    check(graph, "after a deletion");
    warehouse.sql("CALL molap.system.refresh_index('db.idx')");
    check(graph, "at the end");
    assertThat(rowsFound).isPositive();
  }

  private CompletableFuture<?> call(String procedure) {
    return Indexes.inThread(() -> warehouse.sql("CALL molap.system." + procedure));
  }

  /** On the driver, on the executors, and with a hand-over from the one to the others. */
  private void check(ObjectGraph graph, String when) {
    ObjectGraph.Request request = graph.request();
    List<String> expected = graph.expected(request);
    for (int driverKeys : List.of(graph.random().nextInt(3) * 6, 1000)) {
      warehouse.set(Indexes.MAX_DRIVER_KEYS, String.valueOf(driverKeys));
      assertThat(graph.actual(request))
          .as("%s %s with %d keys on the driver", request.lookup(), when, driverKeys)
          .isEqualTo(expected);
    }
    rowsFound += expected.size();
  }
}
