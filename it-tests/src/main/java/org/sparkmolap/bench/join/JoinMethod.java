package org.sparkmolap.bench.join;

import java.util.concurrent.atomic.LongAdder;
import org.sparkmolap.join.runtime.DestagingJoin;
import org.sparkmolap.join.runtime.MemoryPlan;

/** A way to join one pair of relations in a given memory. */
interface JoinMethod {
  /** What a join did. */
  record Outcome(long results, long rowsSpilled) {}

  /** How many packets it first splits the build side into. */
  int packets();

  int packetOf(long key);

  Outcome join(Rig.Rows build, Rig.Rows probe);

  /** The product's method. */
  record Destaging(Rig rig, long memory) implements JoinMethod {
    /** A 64-byte row and its header. */
    private static final int SPILLED_ROW_BYTES = 80;

    @Override
    public int packets() {
      return new MemoryPlan(memory, memory).packets();
    }

    @Override
    public int packetOf(long key) {
      return new MemoryPlan(memory, memory).packetOf(key);
    }

    @Override
    public Outcome join(Rig.Rows build, Rig.Rows probe) {
      LongAdder results = new LongAdder();
      LongAdder spilled = new LongAdder();
      try (DestagingJoin join = rig.open(memory, done -> spilled.add(done.bytesSpilled()))) {
        build.forEach(row -> join.table().add(row.getLong(0), row));
        join.endBuild();
        probe.forEach(
            row -> {
              join.probe(row.getLong(0), row);
              results.add(Rig.drain(join));
            });
        join.endProbe();
        results.add(Rig.drain(join));
      }
      return new Outcome(results.sum(), spilled.sum() / SPILLED_ROW_BYTES);
    }
  }
}
