package org.sparkmolap.cli;

import java.io.PrintWriter;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkStageInfo;
import org.apache.spark.SparkStatusTracker;

/**
 * Tells how long work is getting on. On a terminal one line is kept up to date; elsewhere a line is
 * added now and then.
 */
public final class Progress {
  private static final String ERASE_LINE = "\r\033[K";
  private static final int TERMINAL_TICK_SECONDS = 1;
  private static final int LOG_TICK_SECONDS = 20;

  private final SparkStatusTracker tracker;
  private final PrintWriter out;
  private final boolean terminal = Boolean.getBoolean("molap.terminal");

  public Progress(SparkContext context, PrintWriter out) {
    this.tracker = context.statusTracker();
    this.out = out;
  }

  /** Does the work, reports it when it is done, and returns the seconds that it took. */
  public double step(String label, Runnable work) {
    double seconds = during(label, work);
    out.println(label + ": " + TextTable.seconds(seconds));
    out.flush();
    return seconds;
  }

  /** Does the work, and shows progress only while it lasts. Returns the seconds that it took. */
  public double during(String label, Runnable work) {
    long start = System.nanoTime();
    int tick = terminal ? TERMINAL_TICK_SECONDS : LOG_TICK_SECONDS;
    ScheduledExecutorService ticker = Executors.newSingleThreadScheduledExecutor();
    var ticking =
        ticker.scheduleAtFixedRate(() -> tick(ticker, label, start), tick, tick, TimeUnit.SECONDS);
    try {
      work.run();
      return (System.nanoTime() - start) / 1e9;
    } finally {
      synchronized (this) {
        ticking.cancel(false);
        ticker.shutdown();
        out.print(terminal ? ERASE_LINE : "");
        out.flush();
      }
    }
  }

  private synchronized void tick(ScheduledExecutorService ticker, String label, long start) {
    if (ticker.isShutdown()) {
      return;
    }
    long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start);
    String line = Printable.line(label) + " ... " + seconds + " s" + tasks();
    out.print(terminal ? ERASE_LINE + line : line + System.lineSeparator());
    out.flush();
  }

  private String tasks() {
    int done = 0;
    int all = 0;
    for (int id : tracker.getActiveStageIds()) {
      SparkStageInfo stage = tracker.getStageInfo(id).getOrElse(() -> null);
      if (stage != null) {
        done += stage.numCompletedTasks();
        all += stage.numTasks();
      }
    }
    return all == 0 ? "" : ", " + done + " of " + all + " tasks of this stage";
  }
}
