package org.sparkmolap.cli;

import static java.util.stream.Collectors.joining;
import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.sparkmolap.cli.error.CliError;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that works on a warehouse, in a Spark session of its own. */
abstract class WarehouseCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  CommandSpec spec;

  @Option(
      names = {"-w", "--warehouse"},
      paramLabel = "<folder>",
      defaultValue = "${env:MOLAP_WAREHOUSE:-molap-warehouse}",
      description = "A folder or a URI. Default: $MOLAP_WAREHOUSE, or else ./molap-warehouse.")
  private String warehouse = "";

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "<name>",
      description = "The namespace of tables that are named without one. Default: default.")
  String namespace = "default";

  @Option(names = "--master", paramLabel = "<url>", description = "Default: ${DEFAULT-VALUE}.")
  private String master = Sessions.LOCAL;

  @Option(names = "--conf", paramLabel = "<key=value>", description = "A Spark setting.")
  private Map<String, String> settings = new LinkedHashMap<>();

  /** Does the command's work, and returns its exit code. */
  abstract int run(SparkSession spark) throws IOException;

  @Override
  public final Integer call() throws IOException {
    SparkContext context = SparkContext.getOrCreate(Sessions.conf(master, settings));
    try (ProductWarnings ignored = ProductWarnings.printTo(spec.commandLine().getErr())) {
      return run(Sessions.ofCommand(context, warehouse().toString()));
    }
  }

  final Path warehouse() {
    return warehouse.contains("://")
        ? new Path(warehouse)
        : new Path(new File(warehouse).getAbsoluteFile().toURI());
  }

  /** Standard output, for people. */
  final PrintWriter out() {
    return Printable.writer(spec.commandLine().getOut());
  }

  final void printLine(String line) {
    out().println(Printable.line(line));
  }

  final PrintWriter err() {
    return Printable.writer(spec.commandLine().getErr());
  }

  final Progress progress(SparkSession spark) {
    return new Progress(spark.sparkContext(), spec.commandLine().getErr());
  }

  /**
   * The tables that the user named, or else all of the warehouse, each as SQL with its namespace.
   */
  final List<String> tables(SparkSession spark, List<String> named) {
    if (!named.isEmpty()) {
      return named.stream().map(this::qualified).toList();
    }
    List<String> all =
        spark.sql("SHOW NAMESPACES").collectAsList().stream()
            .flatMap(
                row -> spark.sql("SHOW TABLES IN " + row.getString(0)).collectAsList().stream())
            .map(row -> row.getString(0) + "." + quoted(row.getString(1)))
            .toList();
    if (all.isEmpty()) {
      throw CliError.EMPTY_WAREHOUSE.with(spec.name(), warehouse()).illegalArgument();
    }
    return all;
  }

  /** A name as SQL. */
  static String quoted(String name) {
    return QuotingUtils.quoteIfNeeded(name);
  }

  /** A table's name as the user typed it, as SQL with a namespace. */
  final String qualified(String name) {
    List<String> parts = asJava(UnresolvedAttribute.parseAttributeName(name));
    String sql = parts.stream().map(WarehouseCommand::quoted).collect(joining("."));
    return parts.size() == 1 ? quoted(namespace) + "." + sql : sql;
  }
}
