package org.sparkmolap.aggregate.groups;

import java.io.Serializable;

/**
 * The words of one group: its key, then the state of its aggregate functions.
 *
 * @param keyWords the length of the key
 * @param textWords how many of the key's first words come from a {@link TextPool}
 * @param initialState the state of a group that has seen no row
 */
public record GroupShape(int keyWords, int textWords, long[] initialState) implements Serializable {
  int words() {
    return keyWords + initialState.length;
  }
}
