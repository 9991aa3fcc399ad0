package org.sparkmolap.bench.join;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Joins that fit in memory, beside Spark's shuffled hash join. */
@Command(name = "join-memory", description = "Joins in memory, beside Spark's shuffled hash join.")
public final class MemoryJoinBench implements Callable<Integer> {
  private static final String PAIRS = "count(*), sum(p.v), sum(b.v)";

  /** Keys are made of a number n. */
  enum Case {
    DENSE_KEY(List.of("n"), "JOIN", PAIRS, 1),
    SPARSE_KEY(List.of("xxhash64(n)"), "JOIN", PAIRS, 1),
    FEW_MATCHES(List.of("n"), "JOIN", PAIRS, 20),
    TWO_KEYS(List.of("n DIV 100", "n % 100"), "JOIN", PAIRS, 1),
    STRING_KEY(List.of("concat('customer#', n)"), "JOIN", PAIRS, 1),
    SEMI(List.of("n"), "LEFT SEMI JOIN", "count(*), sum(p.v)", 2),
    FULL_OUTER(List.of("n"), "FULL JOIN", PAIRS, 2);

    @SuppressWarnings("ImmutableEnumChecker") // List.of makes immutable lists.
    private final List<String> keys;

    private final String join;
    private final String select;
    private final int probesForEachMatch;

    Case(List<String> keys, String join, String select, int probesForEachMatch) {
      this.keys = keys;
      this.join = join;
      this.select = select;
      this.probesForEachMatch = probesForEachMatch;
    }

    String eachKey(String pattern, String separator) {
      return IntStream.range(0, keys.size())
          .mapToObj(i -> pattern.replace("$NAME", "k" + i).replace("$VALUE", keys.get(i)))
          .collect(joining(separator));
    }
  }

  @Option(names = "--build-rows")
  private long buildRows = 500_000;

  @Option(names = "--probe-rows")
  private long probeRows = 2_000_000;

  @Option(names = "--cases", split = ",")
  private List<Case> cases = List.of(Case.values());

  @Option(names = "--passes", description = "The best time of each engine counts.")
  private int passes = 3;

  @Option(
      names = "--shuffle",
      description = "Time the shuffle too. Otherwise the inputs are cached in their partitions.")
  private boolean shuffle;

  @Override
  public Integer call() {
    TextTable table = new TextTable(List.of("Case", "Spark's hash join", "Destaging", "Speed-up"));
    try (Contest contest = new Contest()) {
      contest.both("SET spark.sql.inMemoryColumnarStorage.compressed = false");
      for (Case join : cases) {
        view(contest, "b", join, "id * " + join.probesForEachMatch, buildRows);
        long keys = buildRows * join.probesForEachMatch;
        view(contest, "p", join, "pmod(xxhash64(id), %d)".formatted(keys), probeRows);
        String sql =
            "SELECT /*+ SHUFFLE_HASH(b) */ %s FROM p %s b ON %s"
                .formatted(join.select, join.join, join.eachKey("p.$NAME = b.$NAME", " AND "));
        List<String> times = contest.race("ShuffledHashJoin", sql, passes);
        table.add(Contest.row(join.name().toLowerCase(Locale.ROOT), times));
        contest.both("CLEAR CACHE");
      }
    }
    Results.print(table);
    return 0;
  }

  private void view(Contest contest, String name, Case join, String number, long rows) {
    contest.both(
        "CREATE OR REPLACE TEMP VIEW %s AS SELECT %s, v FROM (SELECT %s n, id v FROM range(%d)) %s"
            .formatted(
                name,
                join.eachKey("$VALUE $NAME", ", "),
                number,
                rows,
                shuffle ? "" : "DISTRIBUTE BY " + join.eachKey("$NAME", ", ")));
    if (!shuffle) {
      contest.both("CACHE TABLE " + name);
    }
  }
}
