package org.sparkmolap.catalog;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.feed.ChangeScan;
import org.sparkmolap.feed.FeedOptions;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.read.MolapScanBuilder;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.StoredInput;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.Transaction;

/** What Spark sees of any molap table, whether or not it exists yet. */
abstract class SparkTable implements SupportsRead, SupportsWrite, StoredInput {
  private final String name;

  SparkTable(String name) {
    this.name = name;
  }

  abstract Table table();

  abstract TableDefinition definition();

  abstract MolapScanBuilder scan();

  /** Refuses a read that asks for other rows or columns than it would get. */
  void checkRead(CaseInsensitiveStringMap options) {
    ForeignOptions.checkRead(name, options);
    if (FeedOptions.asksForChanges(options)) {
      throw SourceError.UNSUPPORTED_OPTION
          .with(
              "read " + name,
              "readChangeFeed",
              "this name was resolved without it. Read "
                  + table()
                  + ".changes, or add MolapExtensions to the session")
          .illegalArgument();
    }
  }

  @Override
  public final ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    checkRead(options);
    // Only the use of the scan tells a batch from a stream.
    return scan()
        .readWith(
            () -> new FeedOptions(table(), options).checkNoRange(),
            () -> ChangeScan.appends(table(), withSameColumns(table().current()), options));
  }

  @Override
  public final List<Path> folders() {
    return List.of(table().folder());
  }

  /** The transaction for the next write. */
  abstract Transaction begin();

  /** Fails unless another snapshot has the columns against which Spark has resolved its plans. */
  final Snapshot withSameColumns(Snapshot other) {
    StructType known = definition().schema();
    if (!known.equals(other.schema())) {
      StructType before = CharVarcharUtils.getRawSchema(known);
      StructType now = CharVarcharUtils.getRawSchema(other.schema());
      if (!DataType.equalsIgnoreNullability(before, now)
          || !DataType.equalsStructurally(before, now, false)) {
        throw SourceError.COLUMNS_CHANGED
            .with(name, before.simpleString(), now.simpleString())
            .illegalState();
      }
    }
    return other;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  @SuppressWarnings("deprecation") // Spark makes the columns of it, as each release needs them.
  public StructType schema() {
    return declared(definition());
  }

  /** The columns as users declared them. */
  static StructType declared(TableDefinition definition) {
    StructType declared = CharVarcharUtils.getRawSchema(FieldIds.strip(definition.schema()));
    return new StructType(
        Arrays.stream(declared.fields())
            .map(SparkTable::withoutExistenceDefault)
            .toArray(StructField[]::new));
  }

  /**
   * A file that lacks a column holds NULL for it, so only the default of new rows means anything.
   * Spark also spells the other in a way that it cannot read back, if the column is a VARCHAR.
   */
  private static StructField withoutExistenceDefault(StructField field) {
    Metadata metadata =
        new MetadataBuilder().withMetadata(field.metadata()).remove("EXISTS_DEFAULT").build();
    return new StructField(field.name(), field.dataType(), field.nullable(), metadata);
  }

  @Override
  public Transform[] partitioning() {
    return Partitioning.of(definition());
  }

  @Override
  public Map<String, String> properties() {
    return Definitions.properties(definition());
  }

  @Override
  public Constraint[] constraints() {
    return Keys.asConstraints(definition());
  }

  @Override
  public Set<TableCapability> capabilities() {
    return EnumSet.of(
        TableCapability.BATCH_READ,
        TableCapability.MICRO_BATCH_READ,
        TableCapability.AUTOMATIC_SCHEMA_EVOLUTION,
        TableCapability.V1_BATCH_WRITE,
        TableCapability.STREAMING_WRITE,
        TableCapability.TRUNCATE,
        TableCapability.OVERWRITE_BY_FILTER);
  }

  @Override
  public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    return new TableWrite(begin(), info);
  }

  @Override
  public String toString() {
    return name;
  }
}
