package org.sparkmolap.table;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.sparkmolap.store.Requests;

/**
 * Questions to a remote store that a thread has asked before it needs their answers, so that one
 * query's are asked side by side. An answer is dropped if it was not taken soon, or if this process
 * has committed or dropped anything since.
 */
public final class EarlyAnswers {
  private static final Duration SOON = Duration.ofSeconds(5);

  private static final AtomicLong CHANGES = new AtomicLong();
  private static final ThreadLocal<Map<Object, Asked>> ASKED =
      ThreadLocal.withInitial(HashMap::new);

  private record Asked(Future<?> answer, long changes, long nanos) {}

  private EarlyAnswers() {}

  /** Asks, unless this thread already has. Equal questions must have answers of one type. */
  public static void ask(Object question, Supplier<?> request) {
    long changes = CHANGES.get();
    ASKED
        .get()
        .computeIfAbsent(
            question, first -> new Asked(Requests.start(request::get), changes, System.nanoTime()));
  }

  /** The early answer, or else the request's. Later calls get the same until {@link #forget}. */
  @SuppressWarnings("unchecked")
  public static <T> T answer(Object question, Supplier<T> request) {
    Asked asked = ASKED.get().get(question);
    return asked != null
            && asked.changes() == CHANGES.get()
            && System.nanoTime() - asked.nanos() < SOON.toNanos()
        ? (T) Requests.join(asked.answer())
        : request.get();
  }

  /** Has the next call for this question make its own request. */
  public static void forget(Object question) {
    ASKED.get().remove(question);
  }

  public static void forgetAll() {
    ASKED.remove();
  }

  /** Is told after each commit or drop. */
  public static void outdate() {
    CHANGES.incrementAndGet();
  }
}
