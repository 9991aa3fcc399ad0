package org.sparkmolap.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Time is a counter here, so that nothing depends on the machine's speed. */
@Timeout(60)
final class LookupPriorityTest {
  private static final long HOUR = 3_600_000_000_000L;

  private final AtomicLong clock = new AtomicLong();

  @Test
  void reorganisationStopsAtItsGranularityUntilTheLookupEnds() throws InterruptedException {
    LookupPriority way = new LookupPriority(clock::get);
    Runnable pace = way.pace(3);
    clock.set(HOUR);
    way.enter();
    List<Integer> moved = new ArrayList<>();
    Thread mover =
        new Thread(
            () -> {
              for (int entry = 1; entry <= 7; entry++) {
                moved.add(entry);
                pace.run();
              }
            });
    mover.start();
    while (mover.getState() != Thread.State.TIMED_WAITING) {
      Thread.onSpinWait();
    }
    synchronized (way) {
      assertThat(moved).containsExactly(1, 2, 3);
    }
    way.leave();
    mover.join();
    assertThat(moved).hasSize(7);
  }

  @Test
  void lookupThatNeverEndsOnlySlowsAReorganisation() {
    LookupPriority way = new LookupPriority(() -> clock.addAndGet(1000));
    Runnable pace = way.pace(1);
    way.enter();
    long work = 0;
    for (int entry = 0; entry < 5; entry++) {
      work += 10_000;
      clock.addAndGet(10_000);
      pace.run();
    }
    assertThat(clock.get()).isBetween(3 * work, 5 * work);
  }
}
