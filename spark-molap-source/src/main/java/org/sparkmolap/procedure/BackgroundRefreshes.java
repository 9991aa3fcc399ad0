package org.sparkmolap.procedure;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/**
 * Refreshes beside a stream's batches. A table has one thread at most, which takes in all batches
 * that have committed by then, and afterwards rests for as long as it has worked.
 */
final class BackgroundRefreshes {
  /** The tables that have a thread, each with the refresh that it is to run next, if any. */
  private static final Map<Path, Optional<Runnable>> WAITING = new HashMap<>();

  private BackgroundRefreshes() {}

  static synchronized void request(Path table, SparkSession spark, Runnable refresh) {
    Runnable inSession =
        () -> {
          SparkSession.setActiveSession(spark);
          refresh.run();
        };
    if (WAITING.put(table, Optional.of(inSession)) == null) {
      // It inherits no job group, or stopping the stream would cancel its last refresh.
      Thread thread = new Thread(null, () -> work(table), "molap-refresh", 0, false);
      thread.setContextClassLoader(Thread.currentThread().getContextClassLoader());
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void work(Path table) {
    boolean done = false;
    try {
      for (Optional<Runnable> next = take(table); next.isPresent(); next = take(table)) {
        long start = System.nanoTime();
        next.get().run();
        Uninterruptibles.sleepUninterruptibly(Duration.ofNanos(System.nanoTime() - start));
      }
      done = true;
    } finally {
      if (!done) {
        abandon(table);
      }
    }
  }

  /** If there is none, the table has no thread from now on. */
  private static synchronized Optional<Runnable> take(Path table) {
    Optional<Runnable> next = requireNonNull(WAITING.put(table, Optional.empty()));
    if (next.isEmpty()) {
      WAITING.remove(table);
    }
    return next;
  }

  private static synchronized void abandon(Path table) {
    WAITING.remove(table);
  }
}
