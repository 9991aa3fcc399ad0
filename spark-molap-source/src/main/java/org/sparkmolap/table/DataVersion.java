package org.sparkmolap.table;

import java.io.Serializable;

/**
 * Names a table's rows. Snapshots with equal data versions hold the same rows in the same columns
 * of the same table. Keys, properties and compaction leave it as it is.
 *
 * @param lineage drawn anew whenever rows are removed or the columns change
 * @param sequence the version of the last snapshot that changed the rows
 */
public record DataVersion(String lineage, long sequence) implements Serializable {}
