package org.sparkmolap.join.runtime;

/** What all the tables of one join share. */
record JoinContext(
    MemoryPlan plan, JoinMemory memory, SpillFiles files, JoinStatistics statistics) {}
