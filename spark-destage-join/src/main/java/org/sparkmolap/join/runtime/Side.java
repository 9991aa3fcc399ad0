package org.sparkmolap.join.runtime;

import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.disk.Run;

/**
 * One input of the join, whichever part it plays in the current round.
 *
 * @param carry in a block join, takes this side's rows after each block but the last, because they
 *     have more partners to meet before their fate is known
 */
record Side(boolean isProbe, RowRetention fate, int fields, @Nullable Run carry) {
  Side carriedTo(Run run) {
    return new Side(isProbe, fate, fields, run);
  }
}
