package org.sparkmolap.read;

import java.util.HashSet;
import java.util.Set;
import org.apache.spark.SparkContext;
import org.apache.spark.util.AccumulatorV2;
import scala.Option;

/**
 * Carries the names of files that a task could not read to the driver's {@link DerivedFiles}.
 * Unlike a listener, an accumulator has them there before the failure reaches the user, who may run
 * the query again at once.
 */
final class DamageReports extends AccumulatorV2<String, Set<String>> {
  private static final long serialVersionUID = 1;

  private final HashSet<String> files = new HashSet<>();

  static DamageReports in(SparkContext context) {
    DamageReports reports = new DamageReports();
    reports.register(context, Option.empty(), /* countFailedValues= */ true);
    return reports;
  }

  @Override
  public synchronized void add(String file) {
    files.add(file);
  }

  @Override
  public void merge(AccumulatorV2<String, Set<String>> ofTask) {
    ofTask.value().forEach(DerivedFiles::suspect);
  }

  @Override
  public synchronized Set<String> value() {
    return Set.copyOf(files);
  }

  @Override
  public synchronized boolean isZero() {
    return files.isEmpty();
  }

  @Override
  public synchronized void reset() {
    files.clear();
  }

  @Override
  public DamageReports copy() {
    DamageReports copy = new DamageReports();
    value().forEach(copy::add);
    return copy;
  }
}
