package org.sparkmolap.phi.layout;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.partition.keys.KeyGraph;

class BucketCountTest {
  @ParameterizedTest
  @CsvSource({
    "1000, 2, 2",
    "1000, 4000, 2",
    "3000000, 2, 4",
    "3000000, 4000, 6",
    "18000000, 2, 18",
    "18000000, 16, 32",
    "60000000000, 1600, 25600"
  })
  void smallTablesGetFewBucketsHoweverManyCoresThereAre(long rows, int cores, int buckets) {
    KeyGraph graph =
        new KeyGraph(List.of(new KeyGraph.Table("t", List.of("id"), rows, 25 * rows)), List.of());
    assertThat(new Request(null, null, null).chooseBuckets(graph, cores)).isEqualTo(buckets);
  }
}
