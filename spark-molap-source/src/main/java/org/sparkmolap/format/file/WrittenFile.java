package org.sparkmolap.format.file;

import java.io.Serializable;
import java.util.Map;
import org.sparkmolap.format.ColumnSummary;

/**
 * What a finished data file holds.
 *
 * @param tail the bytes of its last short streams, its indexes and its footer
 * @param summaries by field id: one for each column, and for each field reached through structs
 */
public record WrittenFile(
    long rows, long bytes, int containers, int tail, Map<Integer, ColumnSummary> summaries)
    implements Serializable {}
