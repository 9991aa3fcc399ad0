package org.sparkmolap.base.plan;

/**
 * Marks a scan, or a scan's plan node, whose statistics give the size of its rows in memory, and
 * not on disk.
 */
public interface ExactlySized {}
