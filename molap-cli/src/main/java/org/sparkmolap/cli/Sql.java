package org.sparkmolap.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.command.ExplainCommand;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.cli.error.CliError;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** {@code molap sql}. */
@Command(
    name = "sql",
    description = "Runs SQL from the argument, a file, standard input, or a prompt.")
final class Sql extends WarehouseCommand {
  /** Without it, Excel takes UTF-8 for the code page of the machine. */
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  @Parameters(arity = "0..1", paramLabel = "<sql>", description = "Statements, separated by ';'.")
  private @Nullable String text;

  @Option(
      names = {"-f", "--file"},
      paramLabel = "<file>",
      description = "A file of statements.")
  private @Nullable Path file;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "table|csv|spreadsheet|json",
      description = "Default: table. csv is exact, for programs; in spreadsheet, text stays text.")
  private RowFormat format = RowFormat.TABLE;

  private boolean hasPrinted;

  @Override
  int run(SparkSession spark) throws IOException {
    spark.sql("USE " + quoted(namespace));
    try (BufferedReader input = input()) {
      if (text == null && file == null && Boolean.getBoolean("molap.interactive")) {
        new Prompt(spark.sparkContext(), sql -> execute(spark, sql), err()).run(input);
      } else {
        script(spark, input);
      }
    }
    return ExitCode.OK;
  }

  private BufferedReader input() throws IOException {
    if (text != null && file != null) {
      throw new ParameterException(spec.commandLine(), "Give statements or --file, not both.");
    }
    if (text != null) {
      return new BufferedReader(new StringReader(text));
    }
    if (file != null && !Files.isReadable(file)) {
      throw CliError.NO_SUCH_SCRIPT.with(file).illegalArgument();
    }
    InputStream bytes = file == null ? System.in : BOMInputStream.builder().setPath(file).get();
    return new BufferedReader(new InputStreamReader(bytes, UTF_8));
  }

  /** Stops at the first failure. */
  private void script(SparkSession spark, BufferedReader input) throws IOException {
    Statements statements = new Statements();
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      statements.add(line).forEach(statement -> execute(spark, statement));
    }
    statements.finish().forEach(statement -> execute(spark, statement));
  }

  private double execute(SparkSession spark, String statement) {
    AtomicReference<Consumer<PrintWriter>> result = new AtomicReference<>();
    double seconds =
        progress(spark).during("Running", () -> result.set(fetch(spark.sql(statement))));
    // The other formats have escapes that keep their meaning. CSV has none.
    PrintWriter out = format == RowFormat.CSV ? spec.commandLine().getOut() : out();
    result.getPlain().accept(out);
    out.flush();
    return seconds;
  }

  private Consumer<PrintWriter> fetch(Dataset<Row> rows) {
    if (rows.schema().isEmpty()) {
      return out -> {};
    }
    if (format == RowFormat.TABLE && rows.queryExecution().logical() instanceof ExplainCommand) {
      List<Row> plan = rows.collectAsList();
      return out -> plan.forEach(row -> out.println(row.getString(0)));
    }
    Consumer<PrintWriter> print = format.fetch(rows);
    if (format != RowFormat.SPREADSHEET || hasPrinted) {
      return print;
    }
    hasPrinted = true;
    return out -> {
      out.print(BYTE_ORDER_MARK);
      print.accept(out);
    };
  }
}
