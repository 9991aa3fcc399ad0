package org.sparkmolap.phi.rewrite;

import static java.util.stream.Collectors.toSet;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * Which of a relation's rows a plan yields in each partition, and the rules for what an operator
 * makes of that. Each rule is a small proof; the comments give them.
 *
 * @param layout the layout whose buckets are the partitions; null for {@link Kind#PLAIN}
 * @param anchors for {@link Kind#ONCE}, all that is known to decide a row's bucket
 * @param reaches the copies that are known to hold what a row refers to
 * @param key for {@link Kind#COPY}, the role, and the attributes with its primary key
 * @param weight how much longer work takes than if each row were seen once, in even buckets
 */
record Spread(
    Kind kind,
    @Nullable Buckets layout,
    Set<Anchor> anchors,
    Set<Reach> reaches,
    @Nullable Reach key,
    double weight) {

  static final Spread PLAIN = new Spread(Kind.PLAIN, null, Set.of(), Set.of(), null, 1);

  enum Kind {
    /** Each row once, in any partition. */
    PLAIN,
    /** Each row once, in its bucket. */
    ONCE,
    /** In each bucket, just the rows whose key the copied role has in that bucket. */
    COPY,
    /** Every row in every bucket. */
    WHOLE
  }

  /** Tells layouts apart. */
  record Buckets(Path folder, int count) {}

  /**
   * A row's bucket is a function of these columns.
   *
   * @param lookup with {@code types}, names the function; see {@link Locator}
   * @param placesNulls false if this holds only of rows with no NULL in the columns, as after an
   *     outer join has filled them with NULL
   */
  record Anchor(int lookup, List<DataType> types, List<ExprId> columns, boolean placesNulls) {}

  /** If these columns are the primary key of a row of the role's table, it is in this bucket. */
  record Reach(int role, List<ExprId> columns) {}

  /** Tells whether a join's condition makes columns of its left and right side equal. */
  interface Equated {
    /** With {@code nullsToo} false, an equality that also matches NULL to NULL does not count. */
    boolean test(List<ExprId> left, List<ExprId> right, boolean nullsToo);
  }

  static Spread once(Buckets layout, Set<Anchor> anchors, Set<Reach> reaches, double skew) {
    return new Spread(Kind.ONCE, layout, anchors, reaches, null, skew);
  }

  static Spread copy(Buckets layout, Reach key, Set<Reach> reaches, double copies) {
    return new Spread(Kind.COPY, layout, Set.of(), union(reaches, Set.of(key)), key, copies);
  }

  static Spread whole(Buckets layout) {
    return new Spread(Kind.WHOLE, layout, Set.of(), Set.of(), null, layout.count());
  }

  /** Whether the plan's partitions, taken together, are the relation. */
  boolean isExact() {
    return kind == Kind.PLAIN || kind == Kind.ONCE;
  }

  int buckets() {
    return Objects.requireNonNull(layout).count();
  }

  /** After an operator that works row by row. Empty if a copy loses its key. */
  Optional<Spread> through(Projection projection) {
    Set<Anchor> newAnchors = new HashSet<>();
    for (Anchor anchor : anchors) {
      projection
          .follow(anchor.columns())
          .ifPresent(
              columns ->
                  newAnchors.add(
                      new Anchor(anchor.lookup(), anchor.types(), columns, anchor.placesNulls())));
    }
    Set<Reach> newReaches =
        reaches.stream().flatMap(reach -> follow(reach, projection).stream()).collect(toSet());
    return key == null
        ? Optional.of(new Spread(kind, layout, newAnchors, newReaches, null, weight))
        : follow(key, projection)
            .map(newKey -> new Spread(kind, layout, newAnchors, newReaches, newKey, weight));
  }

  /** Whether rows that agree on these attributes, NULLs included, are always in one bucket. */
  boolean clusters(List<ExprId> attributes, EqualValues equal) {
    Set<ExprId> leaders = attributes.stream().map(equal::leader).collect(toSet());
    return anchors.stream()
        .filter(Anchor::placesNulls)
        .anyMatch(
            anchor -> anchor.columns().stream().map(equal::leader).allMatch(leaders::contains));
  }

  /** After joining each bucket of the left with the same of the right, if that is the join. */
  static Optional<Spread> join(Sides sides, Spread left, Spread right, Equated equated) {
    if (left.layout == null || !left.layout.equals(right.layout)) {
      return Optional.empty();
    }
    if (left.kind == Kind.ONCE && right.kind == Kind.ONCE) {
      // Rows that match are in one bucket, and each row is in only one: any join type is right.
      return meet(left, right, equated) ? Optional.of(merge(sides, left, right)) : Optional.empty();
    }
    if (sides.canLookUpRight() && left.findsAllIn(right, equated)) {
      return Optional.of(left.lookingUp(right, sides));
    }
    if (sides.canLookUpLeft() && right.findsAllIn(left, (r, l, n) -> equated.test(l, r, n))) {
      return Optional.of(right.lookingUp(left, sides));
    }
    return Optional.empty();
  }

  private static boolean meet(Spread left, Spread right, Equated equated) {
    for (Anchor l : left.anchors) {
      for (Anchor r : right.anchors) {
        if (l.lookup() == r.lookup()
            && l.types().equals(r.types())
            && equated.test(l.columns(), r.columns(), l.placesNulls() && r.placesNulls())) {
          return true;
        }
      }
    }
    return false;
  }

  private static Spread merge(Sides sides, Spread left, Spread right) {
    double skew = Math.max(left.weight, right.weight);
    if (!sides.yieldsRight()) {
      return new Spread(Kind.ONCE, left.layout, left.anchors, left.reaches, null, skew);
    }
    Set<Anchor> anchors =
        union(left.anchors(sides.preservesRight()), right.anchors(sides.preservesLeft()));
    return new Spread(
        Kind.ONCE, left.layout, anchors, union(left.reaches, right.reaches), null, skew);
  }

  /**
   * Whether each row here finds all its matches in its bucket of the other side, each once. Then
   * the row gives the same results as in the whole join, and the other side's spare rows give none.
   */
  private boolean findsAllIn(Spread other, Equated equated) {
    Reach wanted = other.key;
    // A primary key is never NULL, so a null-safe equality matches no more than a plain one.
    return other.kind == Kind.WHOLE
        || (wanted != null
            && reaches.stream()
                .anyMatch(
                    reach ->
                        reach.role() == wanted.role()
                            && equated.test(reach.columns(), wanted.columns(), true)));
  }

  private Spread lookingUp(Spread other, Sides sides) {
    Set<Reach> all = sides.yieldsRight() ? union(reaches, other.reaches) : reaches;
    return new Spread(kind, layout, anchors, all, key, weight);
  }

  private Set<Anchor> anchors(boolean filledWithNulls) {
    return filledWithNulls
        ? anchors.stream()
            .map(anchor -> new Anchor(anchor.lookup(), anchor.types(), anchor.columns(), false))
            .collect(toSet())
        : anchors;
  }

  private static Optional<Reach> follow(Reach reach, Projection projection) {
    return projection.follow(reach.columns()).map(columns -> new Reach(reach.role(), columns));
  }

  private static <T> Set<T> union(Set<T> first, Set<T> second) {
    Set<T> union = new HashSet<>(first);
    union.addAll(second);
    return union;
  }
}
