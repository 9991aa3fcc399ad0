package org.sparkmolap.join.runtime;

import java.util.List;
import org.sparkmolap.join.runtime.disk.DestagedPacket;
import org.sparkmolap.join.runtime.disk.Run;

/**
 * One pass of a join: a table is filled from one side and probed with the other.
 *
 * @param packets where the rows come from; none in the first round, which reads the join's inputs
 * @param fits whether the table is known to fit the memory that has been reserved for it
 * @param depth how many times over its rows have been split again
 */
record Round(Side held, Side streamed, List<DestagedPacket> packets, boolean fits, int depth) {
  List<Run> heldRuns() {
    return packets.stream().map(DestagedPacket::held).toList();
  }

  List<Run> streamedRuns() {
    return packets.stream().map(DestagedPacket::streamed).toList();
  }

  long tableBytes() {
    return heldRuns().stream().mapToLong(Run::tableBytes).sum();
  }
}
