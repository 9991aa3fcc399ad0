package org.sparkmolap.mirror;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.mirror.source.Fingerprints;
import org.sparkmolap.table.Mirrored;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/**
 * Finds the mirror of a source by the source's place, in one look, however many mirrors there are.
 * An entry is only a hint: the table that it names says itself what it mirrors.
 */
public record Registry(Warehouse warehouse) {
  private static final String FOLDER = "_mirrors";

  /** Of remote stores. Another application's new mirror is not used until then. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final Cache<Location, Set<String>> LISTINGS =
      CacheBuilder.newBuilder().expireAfterWrite(PATIENCE).build();

  /** A mirror at its newest snapshot. */
  public record Found(Table table, Snapshot snapshot, Mirrored held) {}

  public Optional<Found> find(String place) {
    Path entry = entry(place);
    boolean listed =
        warehouse.isRemote()
            ? LISTINGS
                .asMap()
                .computeIfAbsent(
                    warehouse.location(), any -> Set.copyOf(storage().names(entry.getParent())))
                .contains(entry.getName())
            : storage().fileExists(entry);
    return listed
        ? named(entry)
            .flatMap(
                table ->
                    table
                        .latest()
                        .flatMap(
                            snapshot ->
                                snapshot
                                    .mirrored()
                                    .filter(held -> held.place().equals(place))
                                    .map(held -> new Found(table, snapshot, held))))
        : Optional.empty();
  }

  /**
   * Points the entry of a table's source to it, if the table is a mirror and no other has the
   * entry.
   */
  public void enter(Table table) {
    table
        .latest()
        .flatMap(Snapshot::mirrored)
        .filter(held -> find(held.place()).isEmpty())
        .ifPresent(
            held -> {
              Path entry = entry(held.place());
              Storage.attempt(
                  "write",
                  entry,
                  () -> {
                    storage().write(entry, MetadataFiles.encode(entry, table.name().orElseThrow()));
                    return entry;
                  });
              LISTINGS.invalidate(warehouse.location());
            });
  }

  /** Drops a table, and its entry if it has one. */
  public void drop(Table table) {
    Optional<Path> entry =
        table.isUnreadable()
            ? Optional.empty()
            : table
                .latest()
                .flatMap(Snapshot::mirrored)
                .map(held -> entry(held.place()))
                .filter(path -> named(path).equals(Optional.of(table)));
    table.drop();
    entry.ifPresent(
        path -> {
          storage().discard(List.of(path));
          storage().deleteIfEmpty(path.getParent());
        });
  }

  /** Empty if the entry is missing, or was cut short. */
  private Optional<Table> named(Path entry) {
    try {
      return Optional.of(warehouse.table(MetadataFiles.read(storage(), entry, 0, TableName.class)));
    } catch (MetadataFiles.Missing | UnreadableFileException lost) {
      return Optional.empty();
    }
  }

  private Path entry(String place) {
    return new Path(
        new Path(warehouse.location().path(), FOLDER), Fingerprints.text(List.of(place)));
  }

  private Storage storage() {
    return warehouse.location().storage();
  }
}
