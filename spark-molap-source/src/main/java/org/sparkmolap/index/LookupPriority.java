package org.sparkmolap.index;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.apache.spark.TaskKilledException;

/** Lets the look-ups that run in this JVM go before the reorganisations that run in it. */
public final class LookupPriority {
  public static final LookupPriority SHARED = new LookupPriority(System::nanoTime);

  /**
   * A reorganisation waits at most this many times as long as it has worked, so that it also ends
   * under look-ups that never stop.
   */
  private static final int PATIENCE = 3;

  private final LongSupplier clock;
  private final AtomicInteger lookups = new AtomicInteger();

  LookupPriority(LongSupplier nanosecondClock) {
    this.clock = nanosecondClock;
  }

  /** A look-up starts. It must {@link #leave} exactly once. */
  public void enter() {
    lookups.incrementAndGet();
  }

  public synchronized void leave() {
    if (lookups.decrementAndGet() == 0) {
      notifyAll();
    }
  }

  /** For one thread of a reorganisation to run after each entry. */
  Runnable pace(int granularity) {
    return new Runnable() {
      private final long start = clock.getAsLong();
      private long waited;
      private int entries;

      @Override
      public void run() {
        if (++entries < granularity) {
          return;
        }
        entries = 0;
        if (lookups.get() > 0) {
          long now = clock.getAsLong();
          long worked = now - start - waited;
          awaitNoLookup(now + PATIENCE * worked - waited);
          waited += clock.getAsLong() - now;
        }
      }
    };
  }

  private synchronized void awaitNoLookup(long deadline) {
    try {
      while (lookups.get() > 0 && deadline - clock.getAsLong() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - clock.getAsLong());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TaskKilledException("interrupted while giving way to look-ups");
    }
  }
}
