package org.sparkmolap.phi.exec;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.sparkmolap.read.ContainerReader;

/**
 * The scans of a task that have not been asked for a row. A join reads its inputs one after
 * another, so when the first is asked, all start to fetch their blocks side by side.
 */
final class WaitingScans {
  private static final Map<TaskContext, WaitingScans> BY_TASK = new ConcurrentHashMap<>();

  private final Set<ContainerReader> readers = new LinkedHashSet<>();

  private WaitingScans() {}

  static WaitingScans of(TaskContext task) {
    WaitingScans scans = BY_TASK.get(task);
    if (scans == null) {
      scans = BY_TASK.computeIfAbsent(task, first -> new WaitingScans());
      task.addTaskCompletionListener((TaskCompletionListener) BY_TASK::remove);
    }
    return scans;
  }

  synchronized void add(ContainerReader reader) {
    readers.add(reader);
  }

  synchronized void remove(ContainerReader reader) {
    readers.remove(reader);
  }

  /** Starts them all if this one is still waiting. It is needed first, so it comes first. */
  synchronized void start(ContainerReader asked) throws IOException {
    if (readers.remove(asked)) {
      List<ContainerReader> others = List.copyOf(readers);
      readers.clear();
      asked.startEarly();
      for (ContainerReader other : others) {
        other.startEarly();
      }
    }
  }
}
