package org.sparkmolap.phi.layout;

import static java.util.Objects.requireNonNull;
import static org.apache.spark.sql.functions.col;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.partition.keys.Locator;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.refresh.Scratch;
import org.sparkmolap.refresh.WantedKeys;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.RowChanges;

/**
 * Takes out of a layout the rows that have gone, and those that lie in the wrong slot now that an
 * ancestor has come, gone or moved. What is left is right as far as it goes, so {@link NewRows} can
 * add the rest as it adds appended rows.
 *
 * <p>Rows are known by the values of some columns, their <em>identity</em>. All rows with a stale
 * identity leave every role, and those that the table still has are placed again. So it does no
 * harm if several rows share one.
 */
final class StaleRows {
  private static final String STORED = "storedSlot";

  /** How many columns beside its foreign keys identify a row that has no primary key. */
  private static final int FURTHER_COLUMNS = 2;

  /** A part under its table's present columns, and what the table has been through since. */
  record Behind(TablePart part, RowChanges changes) {}

  private final Frames frames;
  private final SlotAssignment slots;
  private final Map<String, Behind> tables;
  private final Scratch scratch;
  private final Map<Integer, Optional<Dataset<Row>>> moved = new HashMap<>();

  StaleRows(SlotAssignment slots, Map<String, Behind> tables, Scratch scratch) {
    this.frames = slots.frames();
    this.slots = slots;
    this.tables = tables;
    this.scratch = scratch;
  }

  PartChanges takeOut(String table) {
    TablePart part = behind(table).part();
    RowChanges changes = behind(table).changes();
    if (part.files().count() == 0) {
      return new PartChanges(
          part, changes.net() ? changes.added() : frames.sources().snapshot(table).files());
    }
    List<Dataset<Row>> moving =
        part.roles().stream().flatMap(role -> moved(slots.roles().role(role)).stream()).toList();
    if (moving.isEmpty() && changes.removed().isEmpty()) {
      return new PartChanges(part, changes.added());
    }
    List<String> identity = identity(table);
    WantedKeys stale =
        new WantedKeys(
            moving.stream()
                .reduce(Frames.select(frames.read(changes.removed()), identity), Dataset::union));
    TablePart rest =
        part.withFiles(
            scratch.without(
                Frames.renamed(part, frames.sources().namespace().layoutLocation()),
                rows -> stale.within(rows, identity)));
    if (moving.isEmpty() && changes.net() && !frames.sources().primaryKey(table).isEmpty()) {
      // The key was unique, so no row that stays has that of a removed one.
      return new PartChanges(rest, changes.added());
    }
    Dataset<Row> again =
        stale
            .within(frames.all(table), identity)
            .union(stale.outside(frames.read(changes.added()), identity));
    FileSet stored = scratch.store(again, Frames.renamed(changes.added()).schema());
    return new PartChanges(
        rest, new FileSet(stored.location(), changes.added().schema(), stored.list()));
  }

  /**
   * The identities of the stored rows whose slot in a role has changed; empty if there are none.
   */
  private Optional<Dataset<Row>> moved(Role role) {
    Optional<Dataset<Row>> known = moved.get(role.id());
    if (known == null) {
      known =
          suspects(role)
              .map(
                  rows ->
                      slots
                          .assign(rows, role, NewRows.SLOT)
                          .where(col(NewRows.SLOT).notEqual(col(STORED))))
              .map(rows -> scratch.store(Frames.select(rows, identity(role.table()))))
              .filter(files -> !files.isEmpty())
              .map(files -> FileSets.read(frames.spark(), files));
      moved.put(role.id(), known);
    }
    return known;
  }

  /**
   * A role's rows that look up a key whose slot may have changed. Only orphans can have waited for
   * a new one.
   */
  private Optional<Dataset<Row>> suspects(Role role) {
    Locator locator = role.locator();
    TablePart part = behind(role.table()).part();
    if (locator == null || locator.hashes() || part.files().count() == 0) {
      return Optional.empty();
    }
    Role parent = slots.roles().role(locator.lookup());
    RowChanges changes = behind(parent.table()).changes();
    List<DataFile> orphans =
        part.fileSet(frames.sources().namespace().layoutLocation())
            .files(file -> file.bucket() >= slots.roles().buckets());
    Optional<Dataset<Row>> arrived =
        orphans.isEmpty() ? Optional.empty() : keysOf(parent, changes.added(), changes.removed());
    Optional<Dataset<Row>> departed =
        Stream.concat(
                keysOf(parent, changes.removed(), changes.added()).stream(), moved(parent).stream())
            .reduce(Dataset::union);
    return Stream.concat(
            arrived.flatMap(keys -> lookingUp(keys, role, part.withFiles(orphans))).stream(),
            departed.flatMap(keys -> lookingUp(keys, role, part)).stream())
        .reduce(Dataset::union);
  }

  private Optional<Dataset<Row>> lookingUp(Dataset<Row> keys, Role role, TablePart part) {
    WantedKeys wanted = new WantedKeys(keys);
    Dataset<Row> rows =
        frames.withSlots(part, slots.roles().buckets(), STORED).where(col(Frames.role(role.id())));
    return wanted.isEmpty()
        ? Optional.empty()
        : Optional.of(
            wanted.atLeast(
                rows, frames.names(role.table(), requireNonNull(role.locator()).columns())));
  }

  /**
   * The primary keys of some rows, but not where one of the others differs only in what does not
   * decide its slot.
   */
  private Optional<Dataset<Row>> keysOf(Role role, FileSet rows, FileSet others) {
    if (rows.isEmpty()) {
      return Optional.empty();
    }
    List<String> key = frames.primaryKey(role.table()).names();
    List<String> deciding =
        Stream.concat(
                key.stream(),
                frames.names(role.table(), requireNonNull(role.locator()).columns()).stream())
            .distinct()
            .toList();
    Dataset<Row> own = Frames.select(frames.read(rows), deciding);
    return Optional.of(
        Frames.select(
            others.isEmpty() ? own : own.exceptAll(Frames.select(frames.read(others), deciding)),
            key));
  }

  /** The primary key, or else the foreign keys and the columns with the most values. */
  private List<String> identity(String table) {
    if (!frames.sources().primaryKey(table).isEmpty()) {
      return frames.primaryKey(table).names();
    }
    FileSet files = frames.sources().snapshot(table).files();
    Stream<String> keys =
        slots.roles().graph().foreignKeys().stream()
            .filter(key -> key.child().equals(table))
            .flatMap(key -> key.columns().stream());
    Stream<String> varied =
        Arrays.stream(files.schema().fields())
            .filter(field -> KeyTypes.hashedAs(files.schema(), List.of(field.name())).isPresent())
            .sorted(
                Comparator.comparingLong(field -> -files.summary(field).distinctCount().orElse(0)))
            .limit(FURTHER_COLUMNS)
            .map(StructField::name);
    return frames.names(
        table,
        Stream.concat(keys, varied)
            .filter(name -> files.schema().getFieldIndex(name).isDefined())
            .distinct()
            .toList());
  }

  private Behind behind(String table) {
    return requireNonNull(tables.get(table), table);
  }
}
