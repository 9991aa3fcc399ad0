package org.sparkmolap.table.derived;

import java.util.Locale;
import java.util.function.Predicate;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.RowChanges;

/**
 * How derived data stands to its sources.
 *
 * @param pendingRows how many rows of the sources a refresh has to take in
 */
public record Freshness(State state, long pendingRows) {
  /** For rows that only reading them would count. */
  public static final long UNKNOWN = -1;

  public static final Freshness FRESH = new Freshness(State.FRESH, 0);

  /** From best to worst. */
  public enum State {
    /** It holds exactly its sources' rows. */
    FRESH,
    /** A refresh needs to read only what has changed. */
    BEHIND,
    /** It has to be built again. */
    INVALID;

    /** The word that users see. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * Of something that holds one version of one source, and follows any change but an overwrite of
   * all rows.
   */
  public static Freshness of(DataVersion held, Source source) {
    return of(held, source, changes -> !changes.overwritten());
  }

  /** Of something that can follow only some changes. */
  public static Freshness of(DataVersion held, Source source, Predicate<RowChanges> followed) {
    return held.equals(source.version())
        ? FRESH
        : source
            .changesSince(held)
            .filter(followed)
            .map(changes -> new Freshness(State.BEHIND, changes.rows()))
            .orElseGet(() -> invalid(source.rowCount()));
  }

  public static Freshness invalid(long rows) {
    return new Freshness(State.INVALID, rows);
  }

  /** Of something that has both parts. */
  public Freshness and(Freshness other) {
    return new Freshness(
        state.compareTo(other.state) >= 0 ? state : other.state, pendingRows + other.pendingRows);
  }
}
