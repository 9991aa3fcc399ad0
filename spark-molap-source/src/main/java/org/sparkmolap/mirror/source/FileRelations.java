package org.sparkmolap.mirror.source;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeMap;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.FileSourceOptions;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.classic.Dataset;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.datasources.FileIndex;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.TimestampType;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** What the sources share that Spark reads with its own readers of files. */
final class FileRelations {
  /** The settings under which the same file may give other values, or an error in their place. */
  private static final List<String> SETTINGS =
      List.of(
          "spark.sql.caseSensitive",
          "spark.sql.files.ignoreCorruptFiles",
          "spark.sql.files.ignoreMissingFiles",
          "spark.sql.legacy.parquet.nanosAsLong",
          "spark.sql.legacy.parquet.returnNullStructIfAllFieldsMissing",
          "spark.sql.orc.impl",
          "spark.sql.parquet.binaryAsString",
          "spark.sql.parquet.datetimeRebaseModeInRead",
          "spark.sql.parquet.fieldId.read.enabled",
          "spark.sql.parquet.fieldId.read.ignoreMissing",
          "spark.sql.parquet.int96AsTimestamp",
          "spark.sql.parquet.int96RebaseModeInRead",
          "spark.sql.parquet.int96TimestampConversion");

  private static final String ORC_BY_POSITION = "orc.force.positional.evolution";

  /**
   * They choose the files or the columns, which are compared anyway, or they concern only writes.
   */
  private static final Set<String> OPTIONS_WITHOUT_MEANING =
      Set.of(
          "path",
          "paths",
          "basepath",
          "mergeschema",
          "pathglobfilter",
          "recursivefilelookup",
          "modifiedbefore",
          "modifiedafter",
          "compression",
          "serialization.format");

  private FileRelations() {}

  /** The options and settings that decide which rows a file gives. */
  static List<Object> meaning(SparkSession spark, HadoopFsRelation relation) {
    Map<String, String> options = new TreeMap<>();
    CollectionConverters.asJava(relation.options())
        .forEach((key, value) -> options.put(key.toLowerCase(Locale.ROOT), value));
    // Hadoop's settings for a store are credentials and tuning.
    options
        .keySet()
        .removeIf(key -> OPTIONS_WITHOUT_MEANING.contains(key) || key.startsWith("fs."));
    SQLConf conf = spark.sessionState().conf();
    List<Object> facts = new ArrayList<>(List.of(options, byPosition(spark)));
    SETTINGS.forEach(key -> facts.add(valueOf(conf, key).toLowerCase(Locale.ROOT)));
    return facts;
  }

  /** Timestamps in old files, and in the names of partitions, are read in a time zone. */
  static String zonesFor(SparkSession spark, DataType type) {
    return type.existsRecursively(part -> part instanceof TimestampType)
        ? spark.sessionState().conf().sessionLocalTimeZone() + " " + TimeZone.getDefault().getID()
        : "";
  }

  /** Whether it may leave rows out in silence, which a mirror would then lack for good. */
  static boolean skipsFiles(HadoopFsRelation relation) {
    FileSourceOptions options = new FileSourceOptions(relation.options());
    return options.ignoreCorruptFiles() || options.ignoreMissingFiles();
  }

  /** As {@code _metadata.file_path} spells it. */
  static String nameOf(Path file) {
    return new Path(file.toString()).toUri().toString();
  }

  /** The relation's stored values, with no padding, and the name of each row's file. */
  static LogicalPlan withNames(
      SparkSession spark, LogicalRelation relation, HadoopFsRelation files) {
    Seq<AttributeReference> columns =
        Seqs.map(
            DataTypeUtils.toAttributes(
                CharVarcharUtils.replaceCharVarcharWithStringInSchema(files.schema())),
            CharVarcharUtils::cleanAttrMetadata);
    Dataset<Row> rows =
        Dataset.ofRows(spark, relation.copy(files, columns, Option.empty(), false, Option.empty()));
    return rows.select(functions.col("*"), rows.metadataColumn("_metadata").getField("file_path"))
        .queryExecution()
        .analyzed();
  }

  static HadoopFsRelation over(SparkSession spark, HadoopFsRelation relation, FileIndex index) {
    return relation.copy(
        index,
        relation.partitionSchema(),
        relation.dataSchema(),
        Option.empty(),
        relation.fileFormat(),
        relation.options(),
        spark);
  }

  private static boolean byPosition(SparkSession spark) {
    return Boolean.parseBoolean(
        spark
            .sessionState()
            .conf()
            .getConfString(
                ORC_BY_POSITION,
                spark.sparkContext().hadoopConfiguration().get(ORC_BY_POSITION, "false")));
  }

  private static String valueOf(SQLConf conf, String key) {
    try {
      return conf.getConfString(key);
    } catch (NoSuchElementException ofAnotherRelease) {
      return "";
    }
  }
}
