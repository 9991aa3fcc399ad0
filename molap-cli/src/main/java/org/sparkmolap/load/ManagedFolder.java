package org.sparkmolap.load;

import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.Utils;

/** A folder in which a log says which files count. Read as loose files, it gives wrong rows. */
record ManagedFolder(Path path, Kind kind) {
  enum Kind {
    DELTA("Delta", "_delta_log"),
    ICEBERG("Iceberg", "metadata"),
    HUDI("Hudi", ".hoodie"),
    STREAM("Spark", "_spark_metadata");

    private final String product;
    private final String log;

    Kind(String product, String log) {
      this.product = product;
      this.log = log;
    }
  }

  static Optional<ManagedFolder> at(FileSystem fileSystem, Path folder) throws IOException {
    for (Kind kind : Kind.values()) {
      Path log = new Path(folder, kind.log);
      if (fileSystem.exists(log)
          && (kind != Kind.ICEBERG
              || Stream.of(fileSystem.listStatus(log)).anyMatch(ManagedFolder::isIcebergs))) {
        return Optional.of(new ManagedFolder(folder, kind));
      }
    }
    return Optional.empty();
  }

  /**
   * The table's rows through its format's own library, if the user has supplied that and the folder
   * says which rows are current.
   */
  Optional<Dataset<Row>> read(SparkSession spark, FileSystem fileSystem) throws IOException {
    boolean readable =
        switch (kind) {
          case DELTA -> Utils.classIsLoadable("io.delta.sql.DeltaSparkSessionExtension");
          case ICEBERG ->
              Utils.classIsLoadable("org.apache.iceberg.spark.SparkCatalog")
                  && fileSystem.exists(new Path(path, "metadata/version-hint.text"));
          case HUDI, STREAM -> false;
        };
    return readable
        ? Optional.of(
            spark.read().format(kind.product.toLowerCase(Locale.ROOT)).load(path.toString()))
        : Optional.empty();
  }

  /** Why {@code root}, which is this folder or lies in or around it, is not loaded. */
  LoadException refusal(Path root) {
    String shown = LoadException.shown(path);
    String subject = root.equals(path) ? "it" : shown;
    if (kind == Kind.STREAM) {
      return new LoadException(
          root,
          "%s is the output of a Spark stream, and may hold files of batches that failed. In molap sql, run CREATE TABLE t USING molap AS SELECT * FROM parquet.`%s`, or json.`...` or csv.`...`."
              .formatted(subject, shown));
    }
    // Only its catalog knows which of an Iceberg table's states is the current one.
    String read =
        kind == Kind.ICEBERG
            ? "table(\"<catalog>.<namespace>.%s\")".formatted(path.getName())
            : "read.format(\"%s\").load(\"%s\")"
                .formatted(kind.product.toLowerCase(Locale.ROOT), shown);
    return new LoadException(
        root,
        "%s is %s %s table, whose files also hold rows that were deleted or replaced. In a Spark that has %s and spark-molap, run spark.%s.writeTo(\"molap.default.t\").create().%s"
            .formatted(
                subject,
                kind == Kind.ICEBERG ? "an" : "a",
                kind.product,
                kind.product,
                read,
                switch (kind) {
                  case DELTA ->
                      " Or name Delta's jars in MOLAP_JARS, and load the table's own folder.";
                  case ICEBERG ->
                      " Or, if it has a version-hint.text, name Iceberg's jar in MOLAP_JARS, and load the table's own folder.";
                  case HUDI, STREAM -> "";
                }));
  }

  /** Anyone may have a folder called metadata. These are Iceberg's names for a table's state. */
  private static boolean isIcebergs(FileStatus file) {
    return file.getPath()
        .getName()
        .matches("(v\\d+|\\d+-.*)(\\.gz)?\\.metadata\\.json(\\.gz)?|snap-\\d+-.*\\.avro");
  }
}
