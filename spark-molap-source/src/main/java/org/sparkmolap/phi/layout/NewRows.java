package org.sparkmolap.phi.layout;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.array_contains;
import static org.apache.spark.sql.functions.array_distinct;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.collect_list;
import static org.apache.spark.sql.functions.concat;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.table.FileSet;

/**
 * Works out the rows that a layout gains. A copy that no row refers to any longer stays, and does
 * no harm.
 */
final class NewRows {
  static final String SLOT = "slot";

  private final Frames frames;
  private final SlotAssignment slots;
  private final Map<String, PartChanges> changes;
  private final Map<Integer, Optional<Dataset<Row>>> missingCopies = new HashMap<>();

  NewRows(SlotAssignment slots, Map<String, PartChanges> changes) {
    this.frames = slots.frames();
    this.slots = slots;
    this.changes = changes;
  }

  /**
   * A table's new rows as its part stores them, once for each slot, with a column {@link #SLOT}.
   */
  Optional<Dataset<Row>> of(String table) {
    PartChanges change = changes(table);
    List<Role> roles = change.old().roles().stream().map(slots.roles()::role).toList();
    List<Role> once = roles.stream().filter(Role::once).toList();
    List<Role> copies =
        roles.stream().filter(role -> !role.once() && missingCopies(role).isPresent()).toList();
    if (once.isEmpty() || change.isEmpty()) {
      return copies.isEmpty() ? Optional.empty() : Optional.of(copiesOnly(table, copies));
    }
    Dataset<Row> rows = frames.read(change.added());
    for (Role role : once) {
      rows = slots.assign(rows, role, slots(role));
    }
    if (copies.isEmpty()) {
      return Optional.of(spread(table, rows, once));
    }
    if (change.old().files().count() == 0
        && change.added().rows() == frames.sources().snapshot(table).rows()) {
      // Every row is at hand, so one that is in a bucket for several reasons is stored once.
      List<Role> both = Stream.concat(once.stream(), copies.stream()).toList();
      return Optional.of(
          spread(table, frames.primaryKey(table).join(rows, byKey(table, copies), "left"), both));
    }
    return Optional.of(spread(table, rows, once).union(copiesOnly(table, copies)));
  }

  private Dataset<Row> copiesOnly(String table, List<Role> copies) {
    return spread(table, lookUp(table, byKey(table, copies)), copies);
  }

  /** For each key, and for each of these roles, the array of the buckets that lack it. */
  private Dataset<Row> byKey(String table, List<Role> copies) {
    Column[] lists =
        copies.stream()
            .map(
                role ->
                    collect_list(when(col("role").equalTo(role.id()), col(Frames.BUCKET)))
                        .as(slots(role)))
            .toArray(Column[]::new);
    return copies.stream()
        .map(role -> missingCopies(role).orElseThrow().withColumn("role", lit(role.id())))
        .reduce(Dataset::union)
        .orElseThrow()
        .groupBy(frames.primaryKey(table).renamedColumns())
        .agg(lists[0], Arrays.copyOfRange(lists, 1, lists.length));
  }

  /** Repeats each row for each slot that one of these roles gives it, and sets its bit mask. */
  private Dataset<Row> spread(String table, Dataset<Row> rows, List<Role> roles) {
    Column[] lists =
        roles.stream()
            .map(
                role -> role.once() ? array(col(slots(role))) : coalesce(col(slots(role)), array()))
            .toArray(Column[]::new);
    Column slot =
        roles.size() == 1 && roles.get(0).once()
            ? col(slots(roles.get(0)))
            : explode(array_distinct(concat(lists)));
    TablePart part = changes(table).old();
    List<Column> columns = new ArrayList<>();
    IntStream.range(0, part.schema().size()).forEach(i -> columns.add(col(Frames.column(i))));
    columns.add(slots.bucket(SLOT).as(Frames.BUCKET));
    for (int id : part.roles()) {
      Role role = slots.roles().role(id);
      Column list = col(slots(role));
      Column here =
          !roles.contains(role)
              ? lit(false)
              : role.once() ? list.equalTo(col(SLOT)) : array_contains(list, col(SLOT));
      columns.add(when(here, true).as(Frames.role(id)));
    }
    columns.add(col(SLOT));
    return rows.withColumn(SLOT, slot).select(columns.toArray(Column[]::new));
  }

  /** The pairs of a key and a bucket that a copied role needs and does not have. */
  private Optional<Dataset<Row>> missingCopies(Role copy) {
    Optional<Dataset<Row>> missing = missingCopies.get(copy.id());
    if (missing == null) {
      missing =
          copy.edges().stream()
              .flatMap(edge -> references(copy, edge))
              .reduce(Dataset::union)
              .map(needed -> withoutStored(copy, needed.distinct()));
      missingCopies.put(copy.id(), missing);
    }
    return missing;
  }

  /**
   * What a role's new rows refer to, and what its old rows may find among the parent's new rows.
   */
  private Stream<Dataset<Row>> references(Role copy, Role.Edge edge) {
    Role source = slots.roles().role(edge.role());
    Key key = frames.key(source.table(), edge.key().columns());
    FileSet arrived = changes(copy.table()).added();
    Optional<Dataset<Row>> waiting =
        stored(source)
            .filter(rows -> arrived.rows() > 0)
            .map(
                rows ->
                    frames.atLeast(
                        rows, key, frames.primaryKey(copy.table()).renamed(frames.read(arrived))));
    return Stream.concat(gained(source).stream(), waiting.stream())
        .map(rows -> key.renamed(rows.where(key.hasNoNull()), col(Frames.BUCKET)));
  }

  private Dataset<Row> withoutStored(Role copy, Dataset<Row> needed) {
    Key key = frames.primaryKey(copy.table());
    return stored(copy)
        .map(
            rows ->
                needed.except(key.renamed(frames.atLeast(rows, key, needed), col(Frames.BUCKET))))
        .orElse(needed);
  }

  /** The rows that a role gains, each with its bucket. */
  private Optional<Dataset<Row>> gained(Role role) {
    if (!role.once()) {
      return missingCopies(role).map(missing -> lookUp(role.table(), missing));
    }
    PartChanges change = changes(role.table());
    if (change.isEmpty()) {
      return Optional.empty();
    }
    Dataset<Row> rows = frames.read(change.added());
    return Optional.of(
        slots.assign(rows, role, SLOT).withColumn(Frames.BUCKET, slots.bucket(SLOT)));
  }

  private Optional<Dataset<Row>> stored(Role role) {
    TablePart old = changes(role.table()).old();
    return old.files().count() == 0
        ? Optional.empty()
        : Optional.of(frames.read(old).where(col(Frames.role(role.id()))));
  }

  private Dataset<Row> lookUp(String table, Dataset<Row> byKey) {
    Key key = frames.primaryKey(table);
    return key.join(frames.atLeast(frames.all(table), key, byKey), byKey, "inner");
  }

  private PartChanges changes(String table) {
    return Objects.requireNonNull(changes.get(table), table);
  }

  /**
   * The column with a row's slot in a once-role, or with the array of its slots in a copied one.
   */
  private static String slots(Role role) {
    return "slots" + role.id();
  }
}
