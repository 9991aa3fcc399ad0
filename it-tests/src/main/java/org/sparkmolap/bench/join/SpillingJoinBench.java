package org.sparkmolap.bench.join;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times.Timed;
import org.sparkmolap.cli.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Joins that are larger than memory, beside sort-merge. */
@Command(
    name = "join-spill",
    description = {
      "Joins larger than memory, beside sort-merge.",
      "Run it with JAVA_OPTS='-Xmx1g -XX:-UseParallelGC -XX:+UseG1GC'."
    })
public final class SpillingJoinBench implements Callable<Integer> {
  /** Every build row meets exactly one of its two probe rows, except one in ten that meets none. */
  private static final String FULL_JOIN =
      "probe p FULL JOIN hot a ON p.k = a.k AND (p.v < $ROWS) = (a.id % 4 < 2) AND a.id % 10 <> 1";

  private static final long WARM_UP_ROWS = 200_000;

  enum Case {
    EVEN("SELECT count(*), sum(p.v), sum(length(text)) FROM even b JOIN probe p ON p.k = b.k"),

    /** The hot side comes first, because sort-merge holds a key's right rows on the heap. */
    HOT_KEY("SELECT count(*), sum(p.v), sum(length(text)) FROM hot b JOIN probe p ON p.k = b.k"),

    // Sort-merge runs out of memory on these two, so their row counts are worked out.
    FULL_HOT_KEY("SELECT count(*), count(a.text) FROM " + FULL_JOIN),
    FULL_CHAIN(
        """
        SELECT sum(n), sum(texts) FROM (
          SELECT count(*) n, count(a.text) texts FROM $JOIN
          FULL JOIN hot b ON a.id = b.k AND a.id <= b.id AND b.id % 10 <> 1
          FULL JOIN hot c ON b.id = c.k AND b.id <= c.id AND c.id % 10 <> 1
          GROUP BY c.id % 1000000 HAVING coalesce(max(length(b.text) + length(c.text)), 96) = 96)
        """
            .replace("$JOIN", FULL_JOIN));

    private final String sql;

    Case(String sql) {
      this.sql = sql;
    }
  }

  @Option(names = "--millions", description = "Build rows. There are twice as many probe rows.")
  private int millions = 12;

  @Option(names = "--cases", split = ",")
  private List<Case> cases = List.of(Case.values());

  @Option(names = "--passes", description = "The best time of each engine counts.")
  private int passes = 2;

  @Override
  public Integer call() {
    long rows = millions * 1_000_000L;
    TextTable table = new TextTable(List.of("Case", "Sort-merge", "Destaging", "Speed-up"));
    try (Contest contest = new Contest()) {
      for (Case join : cases) {
        run(contest, join, WARM_UP_ROWS);
        table.add(Contest.row(join.name().toLowerCase(Locale.ROOT), run(contest, join, rows)));
      }
    }
    Results.print(table);
    return 0;
  }

  private static void createViews(Contest contest, long rows) {
    String view = "CREATE OR REPLACE TEMP VIEW %s AS SELECT %s k, %s FROM range(%d)";
    String payload = "id, repeat(string(id + 1000000000000000), 3) text";
    contest.both(view.formatted("even", "id", payload, rows));
    contest.both(view.formatted("hot", "IF(id % 2 = 0, 0, id)", payload, rows));
    contest.both(view.formatted("probe", "id % " + rows, "id v", 2 * rows));
  }

  private List<String> run(Contest contest, Case join, long rows) {
    createViews(contest, rows);
    String sql = join.sql.replace("$ROWS", Long.toString(rows));
    if (join != Case.FULL_HOT_KEY && join != Case.FULL_CHAIN) {
      return contest.race("SortMergeJoin", sql, passes);
    }
    // The first join gives all rows of both sides, less the probe rows that match: two on the hot
    // key, and one for 40% of the build rows. Each further join makes half as many rows as it has
    // out of the one with id 0, and leaves a tenth of its rows unmatched.
    long first = 3 * rows - (2 + rows * 4 / 10);
    long copies = rows / 2 - 1;
    Row expected =
        join == Case.FULL_HOT_KEY
            ? RowFactory.create(first, rows)
            : RowFactory.create(first + 2 * (copies + rows / 10), rows + 2 * copies);
    Timed<List<Row>> timing = Contest.time(contest.destaging, "DestageHashJoin", sql);
    Results.requireEqual(sql, timing.result(), List.of(expected));
    return List.of("-", TextTable.seconds(timing.seconds()), "-");
  }
}
