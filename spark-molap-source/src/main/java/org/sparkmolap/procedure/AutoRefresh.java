package org.sparkmolap.procedure;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.base.setting.Switch;
import org.sparkmolap.cube.Cube;
import org.sparkmolap.index.PathIndex;
import org.sparkmolap.mirror.Mirror;
import org.sparkmolap.phi.layout.NamespaceLayout;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.DerivedKind;
import org.sparkmolap.table.derived.Freshness;
import org.sparkmolap.table.log.CommitConflictException;

/**
 * Brings the derived data of a table up to date after a write has committed, where its changes
 * suffice. Nothing that happens here fails the write: stale derived data is slower, and never
 * wrong.
 */
public final class AutoRefresh implements Runnable {
  /** Every kind of derived data, each after those that it may be made from. */
  public static final List<DerivedKind> KINDS =
      List.of(Mirror.KIND, NamespaceLayout.KIND, Cube.KIND, PathIndex.KIND);

  private static final Switch ENABLED = new Switch("spark.molap.refresh.auto");
  private static final Logger LOG = LoggerFactory.getLogger(AutoRefresh.class);

  /** A refresh that beats this one may not have seen this write. */
  private static final int ATTEMPTS = 5;

  /** Writers in one process take turns, or all but one would work in vain. */
  private static final LoadingCache<Path, Lock> TURNS =
      CacheBuilder.newBuilder().weakValues().build(CacheLoader.from(() -> new ReentrantLock(true)));

  /** The last warning about each piece of derived data, until it is up to date again. */
  private static final Cache<Path, String> WARNED =
      CacheBuilder.newBuilder().maximumSize(10_000).build();

  private final SparkSession spark;
  private final Table written;

  /** What the user wrote to, which may be the source of that table. */
  private final String target;

  private AutoRefresh(SparkSession spark, Table written, String target) {
    this.spark = spark;
    this.written = written;
    this.target = target;
  }

  /** Has a transaction refresh once it has committed. A bad setting fails now, before the write. */
  public static Transaction after(Transaction transaction) {
    return transaction.afterChange(of(transaction.table()));
  }

  /** What to run after a change of a table. */
  public static Runnable of(Table table) {
    AutoRefresh refresh = new AutoRefresh(SparkSession.active(), table, table.toString());
    return refresh.ifEnabled(refresh).orElse(() -> {});
  }

  /** What to run after a change of a mirror's source. Its own derived data follows it. */
  static Optional<Runnable> of(Mirror mirror, String source) {
    AutoRefresh refresh = new AutoRefresh(SparkSession.active(), mirror.table(), source);
    return refresh.ifEnabled(
        () -> {
          refresh.refresh(mirror);
          refresh.run();
        });
  }

  /** Within a stream's batch, the result only asks for the work. */
  private Optional<Runnable> ifEnabled(Runnable work) {
    if (!ENABLED.isOn(spark.sessionState().conf())) {
      return Optional.empty();
    }
    return Optional.of(
        () -> {
          if (spark.sparkContext().getLocalProperty("sql.streaming.queryId") == null) {
            work.run();
          } else {
            BackgroundRefreshes.request(written.folder(), spark, work);
          }
        });
  }

  /** The next write that leaves it stale says so again. */
  static void wasRefreshed(Derivation<?> derived) {
    WARNED.invalidate(derived.log().root());
  }

  @Override
  public void run() {
    for (DerivedKind kind : KINDS) {
      try {
        kind.from(Warehouse.named(written)).forEach(this::refresh);
      } catch (RuntimeException e) {
        LOG.warn(
            "The write to {} has committed, but its derived data cannot be found. Call refresh. The cause: {}",
            target,
            e.toString());
      }
    }
  }

  private void refresh(Derivation<?> derived) {
    Lock turn = TURNS.getUnchecked(derived.log().root());
    try {
      turn.lockInterruptibly();
      try {
        if (catchUp(derived)) {
          wasRefreshed(derived);
        } else {
          warnOnce(derived, "it has to be built again by a call of refresh");
        }
      } finally {
        turn.unlock();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (Exception | LinkageError e) {
      // Spark throws checked exceptions that it does not declare, and a source's library may not
      // link.

      if (!spark.sparkContext().isStopped()) {
        warnOnce(derived, "its refresh failed: " + StringUtils.stripEnd(e.getMessage(), "."));
      }
    }
  }

  private <T> boolean catchUp(Derivation<T> derived) {
    for (int attempt = 1; ; attempt++) {
      Optional<T> state = derived.log().current();
      try {
        return state.isEmpty()
            || derived.freshness(state.get()).state() == Freshness.State.FRESH
            || derived.catchUp(spark);
      } catch (CommitConflictException lostTheRace) {
        if (attempt == ATTEMPTS) {
          throw lostTheRace;
        }
      }
    }
  }

  private void warnOnce(Derivation<?> derived, String why) {
    if (!why.equals(WARNED.asMap().put(derived.log().root(), why))) {
      LOG.warn(
          "The write to {} has committed, but the {} {} is not up to date, because {}. Queries stay right, but may be slower until it is refreshed.",
          target,
          derived.kind(),
          derived.name(),
          why);
    }
  }
}
