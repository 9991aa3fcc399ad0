package org.sparkmolap.table.storage;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the steps that change a test's storage, and makes a chosen one fail. */
public final class Faults {
  public enum Fault {
    /** The step has no effect. */
    BEFORE,
    /** The step takes effect, and its answer is lost. */
    AFTER,
    /** Neither the step nor any later one has an effect, as when the process dies. */
    CRASH
  }

  interface Step {
    void run() throws IOException;
  }

  private static final AtomicInteger STEPS = new AtomicInteger();
  private static volatile int failingStep = Integer.MAX_VALUE;
  private static volatile Fault fault = Fault.BEFORE;

  private Faults() {}

  /** Runs an action with one fault, and tells whether the action got as far as that step. */
  public static boolean reaches(int step, Fault kind, Runnable action) {
    STEPS.set(0);
    fault = kind;
    failingStep = step;
    try {
      action.run();
    } finally {
      failingStep = Integer.MAX_VALUE;
    }
    return STEPS.get() > step;
  }

  static void step(Step action) throws IOException {
    int number = STEPS.getAndIncrement();
    boolean fails = number == failingStep || (number > failingStep && fault == Fault.CRASH);
    if (!fails || fault == Fault.AFTER) {
      action.run();
    }
    if (fails) {
      throw new IOException("injected fault at step " + number);
    }
  }
}
