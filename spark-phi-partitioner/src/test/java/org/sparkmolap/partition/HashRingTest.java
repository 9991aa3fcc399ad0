package org.sparkmolap.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HashRingTest {
  private static final int KEYS = 20_000;

  private static List<String> nodes(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(node -> prefix + node).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "executor_worker_", "10.0.0."})
  void tenNodesShareKeysWithinTenPercent(String prefix) {
    HashRing ring = new HashRing(nodes(prefix, 10));
    Map<String, Integer> load = new HashMap<>();
    for (int key = 0; key < KEYS; key++) {
      load.merge(ring.choices(key).get(0), 1, Integer::sum);
    }
    double mean = KEYS / 10.0;
    double variance = load.values().stream().mapToDouble(n -> Math.pow(n - mean, 2)).sum() / 10;
    assertThat(load).hasSize(10);
    assertThat(Math.sqrt(variance) / mean).isLessThan(0.10);
  }

  @Test
  void aNewNodeTakesOnlyItsShare() {
    HashRing before = new HashRing(nodes("n", 10));
    HashRing after = new HashRing(nodes("n", 11));
    int moved = 0;
    for (int key = 0; key < KEYS; key++) {
      String owner = after.choices(key).get(0);
      if (!owner.equals(before.choices(key).get(0))) {
        assertThat(owner).isEqualTo("n10");
        moved++;
      }
    }
    assertThat((double) moved / KEYS).isBetween(0.8 / 11, 1.2 / 11);
  }

  @Test
  void aLostNodesBucketsGoToTheNextInTheirChains() {
    HashRing before = new HashRing(nodes("n", 10));
    HashRing after = new HashRing(nodes("n", 9));
    Set<String> heirs = new HashSet<>();
    for (int key = 0; key < 2000; key++) {
      List<String> chain = new ArrayList<>(before.choices(key));
      assertThat(chain).hasSize(3).doesNotHaveDuplicates();
      if (chain.get(0).equals("n9")) {
        heirs.add(chain.get(1));
      }
      chain.remove("n9");
      assertThat(after.choices(key).subList(0, chain.size())).isEqualTo(chain);
    }
    assertThat(heirs).hasSize(9);
  }

  @Test
  void theOrderOfNodesDoesNotMatter() {
    List<String> reversed = new ArrayList<>(nodes("n", 5));
    Collections.reverse(reversed);
    assertThat(new HashRing(reversed).choices(7)).isEqualTo(new HashRing(nodes("n", 5)).choices(7));
  }

  @Test
  void fewNodesGiveFewChoices() {
    assertThat(new HashRing(List.of()).choices(1)).isEmpty();
    assertThat(new HashRing(List.of("a", "b", "a")).choices(1)).containsExactlyInAnyOrder("a", "b");
  }
}
