package org.sparkmolap.partition.keys;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.partition.keys.KeyGraph.ForeignKey;

/**
 * One reason for which a table's rows are in buckets.
 *
 * @param id unique among all placements of a layout
 * @param placement the name of the placement's root table
 * @param edges for a role that follows, its parents; for a copy, the roles whose rows refer to it
 * @param locator what decides a row's bucket; null for a copy, whose rows have many
 */
public record Role(
    int id,
    String placement,
    String table,
    Kind kind,
    List<Edge> edges,
    @Nullable Locator locator) {

  /** How a role's rows reach their buckets. */
  public enum Kind {
    /** Each row once, by the hash of its primary key. */
    ROOT,
    /** Each row once, beside its parent. */
    FOLLOWS,
    /** A row in every bucket that refers to it. */
    COPIED,
    /** A copy that most buckets would hold most of: each reads the table's own files instead. */
    SHARED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A foreign key between this role and another of its placement. */
  public record Edge(int role, ForeignKey key) {}

  /** Whether every row of the table is in exactly one bucket. */
  public boolean once() {
    return locator != null;
  }

  /** Whether the layout holds rows for this role. */
  public boolean stored() {
    return kind != Kind.SHARED;
  }

  /**
   * All that decides the bucket: the role's locator, and the primary key, which decides the row.
   */
  public List<Locator> locators(List<String> primaryKey) {
    return Stream.concat(Stream.ofNullable(locator), byPrimaryKey(primaryKey).stream())
        .distinct()
        .toList();
  }

  /** The locator that puts a child beside its parent in this role. */
  Locator locatorOfChild(ForeignKey key, List<String> primaryKey) {
    Locator parent = byPrimaryKey(primaryKey).orElseThrow();
    return new Locator(
        parent.lookup(),
        parent.columns().stream()
            .map(name -> key.columns().get(primaryKey.indexOf(name)))
            .toList());
  }

  private Optional<Locator> byPrimaryKey(List<String> primaryKey) {
    if (locator == null || primaryKey.isEmpty()) {
      return Optional.empty();
    }
    // Where part of the key decides the bucket, a child can tell it with no look-up.
    return Optional.of(
        primaryKey.containsAll(locator.columns()) ? locator : new Locator(id, primaryKey));
  }
}
