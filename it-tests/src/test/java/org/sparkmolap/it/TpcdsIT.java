package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sparkmolap.bench.suite.Tpcds;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.TestSpark;

/** A sample of TPC-DS, whose foreign keys are often NULL. {@code bin/bench tpcds} runs it all. */
class TpcdsIT {
  private static final List<String> TABLES =
      List.of(
          "store_sales",
          "store_returns",
          "customer",
          "customer_address",
          "item",
          "store",
          "date_dim");

  private static final List<String> QUERIES =
      List.of("q1", "q3", "q6", "q19", "q36", "q44", "q47", "q50", "q65", "q70", "q98");

  @Test
  void queriesOnTheStoreChannelMatchStockSpark() {
    LoadedWorkload tpcds =
        new LoadedWorkload(TestSpark.context(), LoadedWorkload.generate(new Tpcds(0.01, TABLES)));
    tpcds.layOut("item,customer", 4);
    tpcds.broadcasts(false);

    List<String> byLayout =
        QUERIES.stream()
            .filter(query -> Plans.readsALayout(tpcds.assertMatchesStockSpark(query)))
            .toList();

    assertThat(byLayout).hasSizeGreaterThan(QUERIES.size() / 2);
  }
}
