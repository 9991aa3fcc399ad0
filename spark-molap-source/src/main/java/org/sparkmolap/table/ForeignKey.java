package org.sparkmolap.table;

import java.util.List;

/**
 * A declared foreign key. Writes do not enforce it. When it was declared, {@code parentColumns}
 * were the parent's primary key, in that key's order, and each was paired with the column at the
 * same place of {@code columns}. The parent may have been dropped or replaced since.
 */
public record ForeignKey(
    String name,
    List<String> columns,
    TableName parent,
    List<String> parentColumns,
    boolean rely) {}
