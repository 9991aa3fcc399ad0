package org.sparkmolap.bench.measure;

import java.util.Arrays;

/** Takes the wall-clock time of a benchmark's step. */
public final class Times {
  public interface Work<E extends Exception> {
    void run() throws E;
  }

  public interface Computation<T, E extends Exception> {
    T get() throws E;
  }

  public record Timed<T>(T result, double seconds) {}

  private Times() {}

  public static <T, E extends Exception> Timed<T> of(Computation<T, E> computation) throws E {
    long start = System.nanoTime();
    T result = computation.get();
    return new Timed<>(result, secondsSince(start));
  }

  public static <E extends Exception> double seconds(Work<E> work) throws E {
    long start = System.nanoTime();
    work.run();
    return secondsSince(start);
  }

  public static <E extends Exception> double medianSeconds(int runs, Work<E> work) throws E {
    double[] times = new double[runs];
    for (int run = 0; run < runs; run++) {
      times[run] = seconds(work);
    }
    return median(times);
  }

  public static double median(double[] times) {
    return Arrays.stream(times).sorted().toArray()[times.length / 2];
  }

  private static double secondsSince(long nanoTime) {
    return (System.nanoTime() - nanoTime) / 1e9;
  }
}
