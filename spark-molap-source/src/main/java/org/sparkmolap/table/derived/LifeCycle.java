package org.sparkmolap.table.derived;

import com.google.common.base.Throwables;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.MetadataFiles;

/**
 * Finds, judges and refreshes derived data of any kind. Damage to one never holds up the others, or
 * a table.
 */
public record LifeCycle(List<DerivedKind> kinds) {
  private static final Logger LOG = LoggerFactory.getLogger(LifeCycle.class);

  /**
   * @param problem why it cannot be read, if it cannot
   */
  public record Status(
      List<String> sources, Freshness freshness, long bytes, @Nullable String problem) {}

  /**
   * @param work null if it failed, and then there is a problem
   */
  public record Refreshed(
      Freshness before, Derivation.@Nullable Work work, @Nullable String problem) {}

  public List<Derivation<?>> in(Warehouse warehouse, Namespace namespace) {
    return kinds.stream()
        .<Derivation<?>>flatMap(kind -> kind.in(warehouse, namespace).stream())
        .filter(derived -> derived.log().exists())
        .toList();
  }

  public List<Derivation<?>> from(Table table) {
    return kinds.stream().<Derivation<?>>flatMap(kind -> kind.from(table).stream()).toList();
  }

  public static <T> Status status(Derivation<T> derived) {
    try {
      return derived
          .log()
          .current()
          .map(
              state ->
                  new Status(
                      derived.held(state).stream().map(Derivation.Held::source).distinct().toList(),
                      derived.freshness(state),
                      derived.files(state).stream().mapToLong(FileSet::bytes).sum(),
                      null))
          .orElse(new Status(List.of(), Freshness.invalid(0), 0, "it was dropped meanwhile"));
    } catch (UnreadableFileException | UncheckedIOException | IllegalArgumentException e) {
      return new Status(List.of(), Freshness.invalid(0), 0, e.getMessage());
    }
  }

  /** A failure is reported, and not thrown. */
  public static Refreshed refresh(SparkSession spark, Derivation<?> derived) {
    Freshness before = status(derived).freshness();
    try {
      return new Refreshed(before, derived.refresh(spark), null);
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      if (isCancellation(e)) {
        throw e;
      }
      LOG.warn("Cannot refresh the {} {}", derived.kind(), derived.name(), e);
      return new Refreshed(before, null, String.valueOf(e.getMessage()));
    }
  }

  /** All files of a state. The set has no columns. */
  public static <T> FileSet files(Derivation<T> derived, T state) {
    return new FileSet(
        derived.log().location(),
        new StructType(),
        derived.files(state).stream().map(FileSet::list).reduce(FileList.EMPTY, FileList::and));
  }

  /** The versions that its newest state holds; none if that cannot be read. */
  public static <T> List<DataVersion> heldVersions(Derivation<T> derived) {
    return unlessDamaged(
        derived,
        () ->
            derived.log().current().stream()
                .flatMap(state -> derived.held(state).stream())
                .map(Derivation.Held::version)
                .toList(),
        List.of());
  }

  /** Runs a step of upkeep, or else warns. */
  public static <R> R unlessDamaged(Derivation<?> derived, Supplier<R> step, R otherwise) {
    try {
      return step.get();
    } catch (UnreadableFileException | MetadataFiles.Missing e) {
      LOG.warn(
          "Cannot read the {}, so upkeep leaves it out. Drop it and build it again.",
          derived.label(),
          e);
      return otherwise;
    }
  }

  /** Who stops the call means the whole of it. */
  public static boolean isCancellation(Throwable failure) {
    return Throwables.getCausalChain(failure).stream()
        .anyMatch(
            cause ->
                cause instanceof InterruptedException
                    || cause instanceof CancellationException
                    || (cause instanceof SparkThrowable named
                        && "SPARK_JOB_CANCELLED".equals(named.getCondition())));
  }
}
