package org.sparkmolap.bench.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** The times that one kind of request took. */
public final class Latencies {
  private final List<Long> nanos = new ArrayList<>();

  public <T> T time(Supplier<T> request) {
    long start = System.nanoTime();
    T result = request.get();
    addSince(start);
    return result;
  }

  public void addSince(long start) {
    nanos.add(System.nanoTime() - start);
  }

  public int count() {
    return nanos.size();
  }

  public double median() {
    return percentile(50);
  }

  /** In milliseconds, by nearest rank. */
  public double percentile(int percent) {
    List<Long> sorted = nanos.stream().sorted().toList();
    return sorted.get((sorted.size() * percent + 99) / 100 - 1) / 1e6;
  }

  public static String millis(double millis) {
    return String.format(Locale.ROOT, millis < 100 ? "%.1f ms" : "%,.0f ms", millis);
  }
}
