package org.sparkmolap.bench.index;

import static org.sparkmolap.bench.measure.Latencies.millis;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Latencies;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Repeats the paper's experiment, and times a stream of look-ups during a reorganisation. */
@Command(name = "index-reorganize", description = "Look-ups during a reorganisation of an index.")
public final class ReorganizeBench implements Runnable {
  private static final int LENGTH = 5;
  private static final int PARTITIONS = 7;
  private static final int KEYS = 1000;
  private static final int FEW_KEYS = 5;
  private static final int LOOKUPS = 8;
  private static final int IDLE_LOOKUPS = 100;

  /** Offline holds later look-ups back. Plain online never gives way. */
  private record Mode(String name, boolean online, int granularity) {}

  private record Request(List<Long> values, Set<Long> answer) {}

  @Spec
  @SuppressWarnings("NullAway.Init") // picocli sets it.
  private CommandSpec command;

  @Option(names = "--folder", description = "Holds the data, which later runs use again.")
  private Path folder = Path.of("target", "bench", "indexes");

  @Option(names = "--objects", description = "In each class.")
  private long objects = 10_000;

  @Option(names = "--granularities", split = ",", description = "Beside offline and online.")
  private List<Integer> granularities = List.of(100, 50, 25, 10, 5, 1);

  @Option(names = "--runs", description = "Of the nine requests in each mode; the median counts.")
  private int runs = 5;

  @Option(
      names = "--stream",
      split = ",",
      description = "Granularities at which to time look-ups that never pause; 0 never gives way.")
  private List<Integer> streamed = List.of();

  @Option(names = "--prepare", description = "Only writes the data.")
  private boolean prepareOnly;

  private final List<Request> large = new ArrayList<>();
  private final List<Request> small = new ArrayList<>();
  private int reorganisations;

  @Override
  public void run() {
    SparkContext context = new SparkContext(Sessions.conf("local[2]"));
    try {
      IndexedPath path =
          new IndexedPath(
              Sessions.molap(context, folder.toAbsolutePath().toString()),
              "classes" + objects,
              IntStream.range(0, LENGTH).mapToObj(this::objectsOfClass).toList());
      path.prepare();
      reorganize(path, Integer.MAX_VALUE);
      if (!prepareOnly) {
        drawRequests(Sessions.stock(context), path);
        reorganize(path, 1);
        stream(path, new Latencies(), new Latencies(), IDLE_LOOKUPS / 2);
        nineRequests(path).print(out());
        if (!streamed.isEmpty()) {
          streams(path).print(out());
        }
      }
    } finally {
      context.stop();
    }
  }

  /** Each object has one reference, or two different ones. */
  private String objectsOfClass(int number) {
    return """
        SELECT id, IF(xxhash64(id, %1$d, 0) < 0, array(one), array(one, (one + step) %% %2$d)) ref
        FROM (SELECT id, pmod(xxhash64(id, %1$d, 1), %2$d) one,
                     1 + pmod(xxhash64(id, %1$d, 2), %2$d - 1) step FROM range(%2$d))
        """
        .formatted(number, objects);
  }

  /** One query of stock Spark answers all requests, and every look-up is checked against it. */
  private void drawRequests(SparkSession stock, IndexedPath path) {
    Random random = new Random(1);
    List<List<Long>> values = new ArrayList<>();
    List<String> arrays = new ArrayList<>();
    for (int i = 0; i < 2 * LOOKUPS; i++) {
      values.add(
          random
              .longs(0, objects)
              .distinct()
              .limit(i < LOOKUPS ? KEYS : FEW_KEYS)
              .boxed()
              .toList());
      arrays.add("(%d, array(%s))".formatted(i, IndexedPath.list(values.get(i))));
    }
    String found = "SELECT n, explode(ids) id FROM VALUES %s t(n, ids)";
    found = found.formatted(String.join(",", arrays));
    for (int i = LENGTH - 1; i >= 0; i--) {
      found =
          "SELECT /*+ BROADCAST(f) */ n, c.id FROM (SELECT id, explode(ref) ref FROM (%s)) c JOIN (%s) f ON ref = f.id"
              .formatted(path.tables().get(i), found);
    }
    stock
        .createDataFrame(stock.sql(found).collectAsList(), stock.sql(found).schema())
        .createOrReplaceTempView("found");
    for (int i = 0; i < values.size(); i++) {
      Set<Long> answer = IndexedPath.ids(stock, "SELECT id FROM found WHERE n = " + i);
      (i < LOOKUPS ? large : small).add(new Request(values.get(i), answer));
    }
  }

  /** Four look-ups, the reorganisation, and four more. The modes take turns. */
  private TextTable nineRequests(IndexedPath path) {
    List<Mode> modes = new ArrayList<>(List.of(new Mode("offline", false, Integer.MAX_VALUE)));
    modes.add(online(0));
    granularities.forEach(granularity -> modes.add(online(granularity)));
    List<Latencies> answered = modes.stream().map(mode -> new Latencies()).toList();
    List<Latencies> total = modes.stream().map(mode -> new Latencies()).toList();
    for (int run = 0; run < runs * modes.size(); run++) {
      int at = run % modes.size();
      long start = System.nanoTime();
      large.subList(0, LOOKUPS / 2).forEach(request -> ask(path, request, new Latencies()));
      CompletableFuture<Void> reorganisation = start(path, modes.get(at));
      if (!modes.get(at).online()) {
        reorganisation.join();
      }
      large.subList(LOOKUPS / 2, LOOKUPS).forEach(request -> ask(path, request, new Latencies()));
      answered.get(at).addSince(start);
      reorganisation.join();
      total.get(at).addSince(start);
    }
    TextTable table = new TextTable(List.of("Mode", "Look-ups answered", "All nine done"));
    for (int at = 0; at < modes.size(); at++) {
      table.add(
          List.of(
              modes.get(at).name(),
              millis(answered.get(at).median()),
              millis(total.get(at).median())));
    }
    return table;
  }

  private TextTable streams(IndexedPath path) {
    TextTable table =
        new TextTable(
            List.of(
                "Mode",
                "Took",
                "Look-ups",
                "95th, 1,000 keys",
                "x idle",
                "95th, 5 keys",
                "x idle"));
    Latencies idleLarge = new Latencies();
    Latencies idleSmall = new Latencies();
    for (int at = -1; at < streamed.size(); at++) {
      Latencies ofLarge = at < 0 ? idleLarge : new Latencies();
      Latencies ofSmall = at < 0 ? idleSmall : new Latencies();
      Latencies took = new Latencies();
      // One reorganisation may see too few look-ups for a percentile.
      while (ofLarge.count() < IDLE_LOOKUPS) {
        long start = System.nanoTime();
        if (at < 0) {
          stream(path, ofLarge, ofSmall, IDLE_LOOKUPS);
        } else {
          streamDuring(start(path, online(streamed.get(at))), path, ofLarge, ofSmall);
        }
        took.addSince(start);
      }
      table.add(
          List.of(
              at < 0 ? "idle" : online(streamed.get(at)).name(),
              TextTable.seconds(took.median() / 1e3),
              TextTable.count(ofLarge.count() + ofSmall.count()),
              millis(ofLarge.percentile(95)),
              TextTable.times(ofLarge.percentile(95) / idleLarge.percentile(95)),
              millis(ofSmall.percentile(95)),
              TextTable.times(ofSmall.percentile(95) / idleSmall.percentile(95))));
    }
    return table;
  }

  private void streamDuring(
      CompletableFuture<Void> reorganisation,
      IndexedPath path,
      Latencies ofLarge,
      Latencies ofSmall) {
    do {
      stream(path, ofLarge, ofSmall, 1);
    } while (!reorganisation.isDone());
    reorganisation.join();
  }

  private void stream(IndexedPath path, Latencies ofLarge, Latencies ofSmall, int pairs) {
    for (int pair = 0; pair < pairs; pair++) {
      ask(path, large.get(ofLarge.count() % LOOKUPS), ofLarge);
      ask(path, small.get(ofSmall.count() % LOOKUPS), ofSmall);
    }
  }

  private static void ask(IndexedPath path, Request request, Latencies times) {
    Results.requireEqual(
        "a look-up", times.time(() -> path.lookup(request.values())), request.answer());
  }

  private static Mode online(int granularity) {
    return granularity == 0
        ? new Mode("online", true, Integer.MAX_VALUE)
        : new Mode("granularity " + granularity, true, granularity);
  }

  private CompletableFuture<Void> start(IndexedPath path, Mode mode) {
    return CompletableFuture.runAsync(
        () -> reorganize(path, mode.granularity()), task -> new Thread(task).start());
  }

  /** From one of the paper's hash functions to the other, which moves 6 of 7 entries. */
  private void reorganize(IndexedPath path, int granularity) {
    path.reorganize(PARTITIONS, reorganisations++ % 2 == 0 ? "mod" : "half-mod", granularity);
  }

  private PrintWriter out() {
    return command.commandLine().getOut();
  }
}
