package org.sparkmolap.format.file;

import java.io.Serializable;
import java.util.Map;
import org.sparkmolap.format.ColumnSummary;

/**
 * What a finished data file holds.
 *
 * @param summaries by field id: one for each column, and for each field reached through structs
 */
public record WrittenFile(
    long rows, long bytes, int containers, Map<Integer, ColumnSummary> summaries)
    implements Serializable {}
