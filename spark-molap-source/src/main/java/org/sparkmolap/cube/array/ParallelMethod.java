package org.sparkmolap.cube.array;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * How threads share the processing of an array's subarrays. Either way FIR is updated for one
 * subarray at a time, youngest first, and DC is computed in parallel.
 */
public enum ParallelMethod {
  /** Each thread takes the subarray pointer, updates FIR, lets go, and computes the same DC. */
  SIMPLE {
    @Override
    IntConsumer worker(ExtendibleArray array, AtomicInteger pointer, int threads) {
      Object control = new Object();
      return thread -> {
        while (true) {
          int history;
          synchronized (control) {
            history = pointer.getAndDecrement();
            if (history < 0) {
              return;
            }
            array.updateFir(history);
          }
          array.computeDc(history);
        }
      };
    }
  },

  /** One thread updates every FIR while the others compute DC behind it; then it joins them. */
  LAYERED {
    @Override
    IntConsumer worker(ExtendibleArray array, AtomicInteger pointer, int threads) {
      Semaphore ready = new Semaphore(0);
      return thread -> {
        if (thread == 0) {
          try {
            for (int history = array.maxHistory(); history >= 0 && pointer.get() >= 0; history--) {
              array.updateFir(history);
              ready.release();
            }
          } catch (RuntimeException | Error e) {
            pointer.set(-1); // before the others wake, so that they take no unready subarray
            throw e;
          } finally {
            ready.release(threads); // one for each thread to find that nothing is left
          }
        }
        while (true) {
          ready.acquireUninterruptibly();
          int history = pointer.getAndDecrement();
          if (history < 0) {
            return;
          }
          array.computeDc(history);
        }
      };
    }
  };

  /** What each thread runs, given its number. A negative subarray pointer ends the work. */
  abstract IntConsumer worker(ExtendibleArray array, AtomicInteger pointer, int threads);

  /** Computes all dependent cells. No thread outlives the call, even if one fails. */
  public void process(ExtendibleArray array, int threads) {
    AtomicInteger pointer = new AtomicInteger(array.maxHistory());
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    IntConsumer worker = worker(array, pointer, threads);
    List<Thread> started = new ArrayList<>();
    try {
      for (int i = 0; i < threads; i++) {
        int number = i;
        Thread thread = new Thread(() -> worker.accept(number), "molap-cube-" + i);
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler(
            (failed, e) -> {
              failure.compareAndSet(null, e);
              pointer.set(-1);
            });
        thread.start();
        started.add(thread);
      }
    } finally {
      join(started, pointer);
    }
    Throwable thrown = failure.get();
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown != null) {
      throw (RuntimeException) thrown;
    }
  }

  private static void join(List<Thread> threads, AtomicInteger pointer) {
    boolean interrupted = false;
    for (Thread thread : threads) {
      while (thread.isAlive()) {
        try {
          thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
          pointer.set(-1);
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Cannot finish the cube: the task was interrupted.");
    }
  }
}
