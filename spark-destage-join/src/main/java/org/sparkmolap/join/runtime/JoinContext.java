package org.sparkmolap.join.runtime;

import org.sparkmolap.base.spill.SpillFiles;
import org.sparkmolap.join.runtime.memory.JoinMemory;

/** What all the tables of one join share. */
public record JoinContext(
    MemoryPlan plan, JoinMemory memory, SpillFiles files, JoinStatistics statistics) {}
