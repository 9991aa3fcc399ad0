package org.sparkmolap.base.vector;

import org.jspecify.annotations.Nullable;

/**
 * A column vector that shows its values as arrays. They may be longer than the batch; do not change
 * them.
 */
public interface ArrayColumn {
  /** Which rows are NULL, or null if none is. */
  boolean @Nullable [] nulls();
}
