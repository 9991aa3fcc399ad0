package org.sparkmolap.catalog;

import com.google.common.primitives.Longs;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.connector.catalog.SupportsV1OverwriteWithSaveAsTable;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Epoch;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.write.Dimensions;
import scala.jdk.javaapi.CollectionConverters;

/**
 * The options of a write that decide which rows the table keeps. They are Delta's.
 *
 * @param dynamic whether {@code partitionOverwriteMode} is dynamic
 * @param epoch from {@code txnAppId} and {@code txnVersion}
 */
record WriteRequest(
    Table table,
    CaseInsensitiveStringMap options,
    Optional<String> replaceWhere,
    boolean dynamic,
    Optional<Epoch> epoch) {
  static final String REPLACE_WHERE = "replaceWhere";
  static final String OVERWRITE_MODE = "partitionOverwriteMode";
  static final String APP_ID = "txnAppId";
  static final String OVERWRITE_SCHEMA = "overwriteSchema";
  private static final String VERSION = "txnVersion";
  private static final String DYNAMIC = "dynamic";

  /** Refuses a bad value, and any option that it would be wrong to ignore. */
  static WriteRequest of(Table table, CaseInsensitiveStringMap options) {
    ForeignOptions.checkWrite(table, options);
    String mode = options.getOrDefault(OVERWRITE_MODE, "static").strip();
    boolean dynamic = mode.equalsIgnoreCase(DYNAMIC);
    if (!dynamic && !mode.equalsIgnoreCase("static")) {
      throw refusal(table, OVERWRITE_MODE + " is '" + mode + "'", "Give static or dynamic");
    }
    Optional<String> replaceWhere = Optional.ofNullable(options.get(REPLACE_WHERE));
    if (dynamic && replaceWhere.isPresent()) {
      throw refusal(
          table,
          "both replaceWhere and a dynamic partitionOverwriteMode say which rows to replace",
          "Give one of them");
    }
    return new WriteRequest(table, options, replaceWhere, dynamic, epoch(table, options));
  }

  /** The options of a statement. SQL's {@code WITH (...)} puts them on the relation. */
  static WriteRequest of(
      Table table,
      DataSourceV2Relation relation,
      scala.collection.immutable.Map<String, String> writeOptions) {
    Map<String, String> options = new HashMap<>(relation.options().asCaseSensitiveMap());
    options.putAll(CollectionConverters.asJava(writeOptions));
    return of(table, new CaseInsensitiveStringMap(options));
  }

  /** Refuses these options among a table's own, where Parquet or Delta would act on them. */
  static void checkNotStored(Object table, Collection<String> keys) {
    for (String option : List.of(REPLACE_WHERE, OVERWRITE_MODE, APP_ID, VERSION)) {
      if (keys.stream()
          .anyMatch(
              key -> key.equalsIgnoreCase(option) || key.equalsIgnoreCase("option." + option))) {
        throw SourceError.OPTION_AS_PROPERTY.with(table, option).illegalArgument();
      }
    }
  }

  /** Asks for a dynamic overwrite, unless the options themselves say what to replace. */
  WriteRequest dynamicByDefault() {
    return options.containsKey(OVERWRITE_MODE) || replaceWhere.isPresent()
        ? this
        : with(OVERWRITE_MODE, DYNAMIC);
  }

  WriteRequest staticByDefault() {
    return options.containsKey(OVERWRITE_MODE) ? this : with(OVERWRITE_MODE, "static");
  }

  /** Follows Spark's setting, which many clusters set for all tables and means only partitions. */
  WriteRequest withSessionMode(List<String> partitionColumns) {
    String mode = SQLConf.get().getConfString(SQLConf.PARTITION_OVERWRITE_MODE().key());
    return mode.equalsIgnoreCase(DYNAMIC) && !partitionColumns.isEmpty()
        ? dynamicByDefault()
        : this;
  }

  WriteRequest with(String option, String value) {
    Map<String, String> changed = new HashMap<>(options.asCaseSensitiveMap());
    changed.keySet().removeIf(option::equalsIgnoreCase);
    changed.put(option, value);
    return of(table, new CaseInsensitiveStringMap(changed));
  }

  /** The part of the table that an overwrite replaces; empty if that is all of it. */
  Optional<Slice> slice(TableDefinition target) {
    if (replaceWhere.isPresent()) {
      return Optional.of(new ConditionSlice(replaceWhere.get()));
    }
    List<String> columns = dynamic ? partitionColumns(target) : List.of();
    return columns.isEmpty() ? Optional.empty() : Optional.of(new PartitionsSlice(columns));
  }

  /**
   * Whether a statement that Spark takes for a replacement of the table is one of its rows. As in
   * Delta, {@code saveAsTable} keeps the partitions and follows the session's mode.
   *
   * @param partitions those that the statement names
   */
  boolean keepsOldTable(TableDefinition old, List<String> partitions) {
    return replaceWhere.isPresent()
        || dynamic
        || !options.getBoolean(OVERWRITE_SCHEMA, !mergesSchema())
        || (options.containsKey(SupportsV1OverwriteWithSaveAsTable.OPTION_NAME)
            && !old.partitionColumns().isEmpty()
            && (partitions.isEmpty() || partitions.equals(old.partitionColumns())));
  }

  boolean mergesSchema() {
    return mergesSchema(options);
  }

  /** By Delta's name for it, or by Iceberg's. */
  static boolean mergesSchema(CaseInsensitiveStringMap options) {
    return options.getBoolean("mergeSchema", false) || options.getBoolean("merge-schema", false);
  }

  /** Whether an earlier run of this write has committed. */
  boolean isIn(Snapshot snapshot) {
    return epoch.filter(one -> one.isIn(snapshot)).isPresent();
  }

  IllegalArgumentException refusal(String why, String mend) {
    return refusal(table, why, mend);
  }

  /** Dimensions that the user named stand in for partitions. Those that a write chose do not. */
  private List<String> partitionColumns(TableDefinition target) {
    if (!target.partitionColumns().isEmpty()) {
      return target.partitionColumns();
    }
    List<String> named =
        Dimensions.parse(
            options.getOrDefault(Dimensions.OPTION, ""),
            target.schema(),
            SQLConf.get().caseSensitiveAnalysis());
    if (!named.isEmpty() || target.dimensions().isEmpty()) {
      return named;
    }
    Boolean declared = target.dimensionsDeclared();
    if (declared == null) {
      throw refusal(
          "the overwrite is dynamic, and the table does not record whether its dimensions %s stand for partitions"
              .formatted(target.dimensions()),
          "Name the partition columns in the option dimensions or with ALTER TABLE CLUSTER BY, or use replaceWhere");
    }
    return declared ? target.dimensions() : List.of();
  }

  private static Optional<Epoch> epoch(Table table, CaseInsensitiveStringMap options) {
    String writer = options.get(APP_ID);
    String version = options.get(VERSION);
    if (writer == null && version == null) {
      return Optional.empty();
    }
    if (writer == null || version == null) {
      throw refusal(table, "only one of txnAppId and txnVersion is set", "Give both, or neither");
    }
    Long number = Longs.tryParse(version.strip());
    if (number == null || number < 0) {
      throw refusal(table, "txnVersion is '" + version + "'", "Give a whole number from 0 up");
    }
    return Optional.of(new Epoch(writer, number));
  }

  private static IllegalArgumentException refusal(Table table, String why, String mend) {
    return SourceError.INVALID_WRITE_OPTION.with(table, why, mend).illegalArgument();
  }
}
