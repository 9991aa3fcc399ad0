package org.sparkmolap.cli;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.cli.error.CliError;
import org.sparkmolap.load.ReadOptions;
import org.sparkmolap.load.TableFiles;
import org.sparkmolap.load.TableReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** {@code molap load}. */
@Command(
    name = "load",
    sortOptions = false,
    description = "Loads Parquet, CSV or JSON Lines: a file, or a folder of tables.")
final class Load extends WarehouseCommand {
  private enum Mode {
    CREATE,
    APPEND,
    REPLACE
  }

  @Parameters(arity = "1..*", paramLabel = "<path>", description = "A file or a folder.")
  private List<String> paths = new ArrayList<>();

  @Option(
      names = "--table",
      paramLabel = "<name>",
      description = "Load the path as one table of this name. Default: each file's own name.")
  private @Nullable String table;

  @Option(
      names = "--mode",
      paramLabel = "create|append|replace",
      description = "What to do if the table exists. create, the default, refuses.")
  private Mode mode = Mode.CREATE;

  @Option(
      names = "--dimensions",
      paramLabel = "<a,b>",
      description = "A new table's dimensions. Default: chosen from the data.")
  private @Nullable String dimensions;

  @Mixin private final ReadOptions options = new ReadOptions();

  /** Each table is one commit. One that fails does not stop the others. */
  @Override
  int run(SparkSession spark) throws IOException {
    Map<String, TableFiles> tables = find(spark);
    spark.sql("CREATE NAMESPACE IF NOT EXISTS " + quoted(namespace));
    List<String> failed = new ArrayList<>();
    tables.forEach(
        (name, files) -> {
          List<String> notes = new ArrayList<>();
          try {
            progress(spark).during("Loading " + files, () -> load(spark, name, files, notes));
            printLine(files + " -> " + name);
            notes.forEach(note -> printLine("  " + note));
          } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
            Failures.report(e, err());
            failed.add(name);
          }
        });
    if (!failed.isEmpty() && tables.size() > 1) {
      warn("Not loaded: " + String.join(", ", failed));
    }
    return failed.isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private void warn(String line) {
    err().println(Printable.line(line));
  }

  private Map<String, TableFiles> find(SparkSession spark) throws IOException {
    if (table != null && paths.size() > 1) {
      throw new ParameterException(spec.commandLine(), "--table takes one file or one folder.");
    }
    Map<String, TableFiles> tables = new LinkedHashMap<>();
    for (String path : paths) {
      for (TableFiles files :
          TableFiles.find(
              path,
              table != null,
              options,
              spark.sparkContext().hadoopConfiguration(),
              this::warn)) {
        String name = qualified(table == null ? files.tableName() : table);
        TableFiles other = tables.put(name, files);
        if (other != null) {
          throw CliError.TWO_SOURCES_FOR_A_TABLE.with(other, files, name).illegalArgument();
        }
      }
    }
    return tables;
  }

  private void load(SparkSession spark, String name, TableFiles files, List<String> notes) {
    boolean exists = spark.catalog().tableExists(name);
    if (exists && mode == Mode.CREATE) {
      throw CliError.TABLE_EXISTS.with(files, name).illegalArgument();
    }
    boolean appending = exists && mode == Mode.APPEND;
    StructType expected = appending ? spark.table(name).schema() : new StructType();
    long rowsBefore = appending ? spark.table(name).count() : 0;
    try (TableReader reader = new TableReader(spark, warehouse(), options, notes::add)) {
      Dataset<Row> rows = reader.read(files, expected);
      if (appending) {
        LosslessAppend.check(files.toString(), rows, expected, notes::add);
        rows.writeTo(name).append();
      } else {
        create(rows, name);
      }
    } catch (IOException e) {
      throw CliError.LOAD_FAILED.with(files, e.getMessage()).io(e);
    } catch (NoSuchTableException e) {
      throw CliError.TABLE_DROPPED.with(files, name).illegalState(e);
    }
    Dataset<Row> loaded = spark.table(name);
    long added = loaded.count() - rowsBefore;
    notes.add(
        TextTable.count(added)
            + (added == 1 ? " row: " : " rows: ")
            + Stream.of(loaded.schema().fields())
                .map(field -> quoted(field.name()) + " " + field.dataType().sql())
                .collect(joining(", ")));
  }

  private void create(Dataset<Row> rows, String name) {
    var writer = rows.writeTo(name).using("molap");
    if (dimensions != null) {
      writer.tableProperty("dimensions", dimensions);
    }
    if (mode == Mode.REPLACE) {
      writer.createOrReplace();
      return;
    }
    try {
      writer.create();
    } catch (TableAlreadyExistsException e) {
      throw CliError.TABLE_CREATED_MEANWHILE.with(name).illegalState(e);
    }
  }
}
