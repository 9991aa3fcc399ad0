package org.sparkmolap.store;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.collect.AbstractIterator;
import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes requests side by side. To an object store, each takes tens of milliseconds. */
public final class Requests {
  private static final int AT_ONCE = 32;

  /** Not bounded, since one request may wait for others. Each caller bounds its own. */
  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          work -> {
            // It outlives its creator's session and task, so it inherits none of their values.
            Thread thread = new Thread(null, work, "molap-requests", 0, false);
            thread.setDaemon(true);
            return thread;
          });

  private Requests() {}

  public static <T> Future<T> start(Callable<T> request) {
    ClassLoader classes = Thread.currentThread().getContextClassLoader();
    return THREADS.submit(
        () -> {
          Thread.currentThread().setContextClassLoader(classes);
          return request.call();
        });
  }

  /** The request's result, or its own exception. */
  public static <T> T await(Future<T> request) throws IOException {
    try {
      return request.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw (IOException) new InterruptedIOException("interrupted").initCause(e);
    } catch (ExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      Throwables.throwIfInstanceOf(cause, IOException.class);
      Throwables.throwIfUnchecked(cause);
      throw new IOException(e);
    }
  }

  /** The same for a request that throws only unchecked exceptions. */
  public static <T> T join(Future<T> request) {
    try {
      return await(request);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The results in order. A remote store is asked a few requests ahead of the caller. */
  public static <I, R> Iterable<R> ahead(
      StoreClient store, List<I> inputs, Function<I, R> request) {
    if (!store.isRemote() || inputs.size() < 2) {
      return () -> inputs.stream().map(request).iterator();
    }
    return () ->
        new AbstractIterator<>() {
          private final Iterator<I> waiting = inputs.iterator();
          private final Deque<Future<R>> running = new ArrayDeque<>();

          @Override
          protected @Nullable R computeNext() {
            while (running.size() < AT_ONCE && waiting.hasNext()) {
              I input = waiting.next();
              running.add(start(() -> request.apply(input)));
            }
            return running.isEmpty() ? endOfData() : join(running.remove());
          }
        };
  }

  /**
   * All results in order. After a failure it starts no more requests, and throws only when none is
   * running, so that the caller can undo their work.
   */
  public static <I, R> List<R> all(StoreClient store, List<I> inputs, Function<I, R> request) {
    AtomicReference<RuntimeException> failure = new AtomicReference<>();
    Function<I, Optional<R>> guarded =
        input -> {
          try {
            return failure.get() == null ? Optional.of(request.apply(input)) : Optional.empty();
          } catch (RuntimeException e) {
            failure.compareAndSet(null, e);
            return Optional.empty();
          }
        };
    List<Optional<R>> results = ImmutableList.copyOf(ahead(store, inputs, guarded));
    if (failure.get() != null) {
      throw failure.get();
    }
    return results.stream().map(Optional::orElseThrow).toList();
  }

  /** Like {@link #all}, for requests that have no result. */
  public static <I> void each(StoreClient store, List<I> inputs, Consumer<I> request) {
    all(
        store,
        inputs,
        input -> {
          request.accept(input);
          return input;
        });
  }
}
