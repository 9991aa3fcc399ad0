package org.sparkmolap.table;

import java.util.List;

/** A declared primary key. Writes do not enforce it. Columns are spelled as in the schema. */
public record PrimaryKey(String name, List<String> columns, boolean rely) {}
