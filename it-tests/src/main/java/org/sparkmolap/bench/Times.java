package org.sparkmolap.bench;

import java.util.Arrays;

/** Takes the wall-clock time of a benchmark's step. */
final class Times {
  interface Work<E extends Exception> {
    void run() throws E;
  }

  private Times() {}

  static <E extends Exception> double seconds(Work<E> work) throws E {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }

  static <E extends Exception> double medianSeconds(int runs, Work<E> work) throws E {
    double[] times = new double[runs];
    for (int run = 0; run < runs; run++) {
      times[run] = seconds(work);
    }
    return median(times);
  }

  static double median(double[] times) {
    return Arrays.stream(times).sorted().toArray()[times.length / 2];
  }
}
