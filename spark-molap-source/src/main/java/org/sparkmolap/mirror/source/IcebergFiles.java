package org.sparkmolap.mirror.source;

import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.MetadataColumns;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.spark.ScanTaskSetManager;
import org.apache.iceberg.spark.SparkSchemaUtil;
import org.apache.iceberg.spark.source.SparkRewriteTable;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.error.SourceError;

/**
 * Some files of an Iceberg table, with their deletes, read as Iceberg's own compaction reads them.
 * The last column is each row's file.
 */
record IcebergFiles(Table table, Schema wanted, List<FileScanTask> tasks) implements SupportsRead {
  @Override
  public String name() {
    return table.name() + " (" + tasks.size() + " files)";
  }

  @Override
  @SuppressWarnings("deprecation") // Spark makes the columns of it, as each release needs them.
  public StructType schema() {
    StructType plain = new StructType();
    for (StructField field : SparkSchemaUtil.convert(wanted).fields()) {
      plain = plain.add(field.name(), field.dataType(), field.nullable());
    }
    return plain.add(MetadataColumns.FILE_PATH.name(), DataTypes.StringType, false);
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(TableCapability.BATCH_READ);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    String id = UUID.randomUUID().toString();
    SupportsPushDownRequiredColumns staged =
        (SupportsPushDownRequiredColumns) new SparkRewriteTable(table, id).newScanBuilder(options);
    // That reader takes the table's newest columns.
    if (!table.schema().sameSchema(wanted)) {
      throw SourceError.COLUMNS_CHANGED
          .with(table.name(), wanted.asStruct(), table.schema().asStruct())
          .illegalState();
    }
    return new SupportsPushDownRequiredColumns() {
      @Override
      public void pruneColumns(StructType required) {
        staged.pruneColumns(required);
      }

      @Override
      public Scan build() {
        ScanTaskSetManager.get().stageTasks(table, id, tasks);
        try {
          Scan scan = staged.build();
          // The scan keeps its tasks from their first use on.
          scan.toBatch();
          return scan;
        } finally {
          ScanTaskSetManager.get().removeTasks(table, id);
        }
      }
    };
  }
}
