package org.sparkmolap.workload;

/**
 * One run of one query. An engine that has no such thing reports 0.
 *
 * @param peakTaskMemory the most execution memory that one task took from Spark's memory manager
 */
public record Measurement(
    double seconds, long shuffledBytes, long containersRead, long peakTaskMemory, Answer answer) {}
