package org.sparkmolap.phi.rewrite;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.ExprId;

/**
 * Sets of columns in which no two rows agree. They come from primary keys and from grouping.
 * Distinct counts cannot tell: where 80% of the values are distinct, one value may fill a fifth of
 * the rows, and a join on it squares that fifth.
 */
record UniqueKeys(List<Set<ExprId>> keys) {
  static final UniqueKeys NONE = new UniqueKeys(List.of());

  /** Each join can double the spellings of a composite key. */
  private static final int MOST_KEYS = 64;

  static UniqueKeys of(List<ExprId> key) {
    return new UniqueKeys(List.of(Set.copyOf(key)));
  }

  boolean within(List<ExprId> columns) {
    return keys.stream().anyMatch(columns::containsAll);
  }

  UniqueKeys and(UniqueKeys other) {
    return new UniqueKeys(
        Stream.concat(keys.stream(), other.keys.stream()).distinct().limit(MOST_KEYS).toList());
  }

  UniqueKeys through(Projection projection) {
    return new UniqueKeys(
        keys.stream()
            .flatMap(key -> projection.follow(List.copyOf(key)).stream())
            .map(Set::copyOf)
            .distinct()
            .toList());
  }

  /** With each key also spelled in the columns that an inner join has made equal to its own. */
  UniqueKeys equating(List<JoinKeys.Pair> pairs) {
    UniqueKeys all = this;
    for (JoinKeys.Pair pair : pairs) {
      all =
          all.and(all.replacing(pair.left(), pair.right()))
              .and(all.replacing(pair.right(), pair.left()));
    }
    return all;
  }

  private UniqueKeys replacing(ExprId column, ExprId twin) {
    return new UniqueKeys(
        keys.stream()
            .map(
                key ->
                    key.stream()
                        .map(id -> id.equals(column) ? twin : id)
                        .collect(Collectors.toSet()))
            .toList());
  }
}
