package org.sparkmolap.catalog;

import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;

/**
 * What Spark says that a table at a path has: the reader's {@code schema}, or an entry of Spark's
 * own catalog. A table that exists has its own columns, so these can only agree or not.
 */
record Declared(StructType schema, Transform[] partitioning) {
  private static final Logger LOG = LoggerFactory.getLogger(Declared.class);

  void checkRead(Table table, TableDefinition stored, CaseInsensitiveStringMap options) {
    StructType given = CharVarcharUtils.replaceCharVarcharWithStringInSchema(schema);
    if (DataType.equalsIgnoreCaseAndNullability(given, stored.schema())) {
      return;
    }
    if (options.containsKey("path")) {
      throw SourceError.SCHEMA_GIVEN_TO_READER
          .with(table, given.catalogString(), stored.schema().catalogString())
          .illegalArgument();
    }
    LOG.warn(
        "Spark's catalog lists the columns {} for {}, but queries see the table's own, {}. ALTER TABLE in that catalog reaches the table only in a session with MolapExtensions.",
        given.catalogString(),
        table,
        stored.schema().catalogString());
  }

  /** A dynamic overwrite would otherwise replace other rows than its author expects. */
  void checkWrite(Table table, TableDefinition stored) {
    Partitioning.checkSame(table, stored, Partitioning.partitionColumns(table, partitioning));
  }
}
