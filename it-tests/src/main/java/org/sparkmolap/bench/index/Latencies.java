package org.sparkmolap.bench.index;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** The times that one kind of request took. */
final class Latencies {
  private final List<Long> nanos = new ArrayList<>();

  <T> T time(Supplier<T> request) {
    long start = System.nanoTime();
    T result = request.get();
    addSince(start);
    return result;
  }

  void addSince(long start) {
    nanos.add(System.nanoTime() - start);
  }

  int count() {
    return nanos.size();
  }

  double median() {
    return percentile(50);
  }

  /** In milliseconds, by nearest rank. */
  double percentile(int percent) {
    List<Long> sorted = nanos.stream().sorted().toList();
    return sorted.get((sorted.size() * percent + 99) / 100 - 1) / 1e6;
  }

  static String millis(double millis) {
    return String.format(Locale.ROOT, millis < 100 ? "%.1f ms" : "%,.0f ms", millis);
  }
}
