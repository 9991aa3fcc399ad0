package org.sparkmolap.partition.keys;

import java.util.List;

/**
 * Columns whose values decide a row's bucket, and the function that turns them into it. Rows of two
 * tables meet in one bucket whenever their locators have the same function and equal values.
 *
 * @param lookup {@link #HASH}, or the id of a role: the bucket is then that of the role's row with
 *     this primary key, or the key's hash if there is no such row
 */
public record Locator(int lookup, List<String> columns) {
  public static final int HASH = -1;

  public boolean hashes() {
    return lookup == HASH;
  }
}
