package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.ProcedureCatalog;
import org.apache.spark.sql.connector.catalog.procedures.BoundProcedure;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.MolapExtensions;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.cli.Molap;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.TestSpark;
import picocli.CommandLine;

/** Finds out what the bundle and the command line offer to users, as one line for each thing. */
final class Surface {
  private static final String JOIN =
      "SELECT p.v, sum(c.price) FROM c JOIN p ON c.p = p.id WHERE c.id > 0 GROUP BY p.v";
  private static final String LOOKUP =
      "SELECT * FROM molap_path_lookup('i', lower => 1, upper => 2)";
  private static final List<String> QUERIES =
      List.of(
          JOIN,
          LOOKUP,
          "SELECT * FROM molap_path_lookup(name => 'i', `values` => array(1))",
          "SELECT p, count(*) FROM c GROUP BY p",
          "SELECT price, sum(price * 2), count(*) FROM c WHERE string(id) LIKE '%1%2%' GROUP BY price",
          "SELECT id % 3, count(*) FROM range(0, 9, 1, 1) GROUP BY 1",
          "SELECT count(*) FROM range(0, 99, 1, 2) a JOIN range(0, 99, 1, 3) b ON a.id % 50 = b.id % 40");
  private static final List<String> CALLS =
      List.of(
          "phi_partition('default', placements => 'p', buckets => 2)",
          "explain_phi('SELECT * FROM c JOIN p ON c.p = p.id')",
          "create_cube('c', 'k', array('p'), array('count(*)'))",
          "refresh_cube('c', 'k')",
          "create_path_index('i', array('c.p', 'p.v'))",
          "refresh_index('i')",
          "reorganize_index('i')",
          "list_indexes()",
          "rewrite_data_files('c', map('rewrite-all', 'true'))",
          "verify('c')",
          "rollback_to_snapshot('c', 4)",
          "expire_snapshots('c')",
          "remove_orphan_files('c')");
  private static final List<String> DROPS =
      List.of("drop_index('i')", "drop_cube('c', 'k')", "drop_phi_partition('default')");
  private static final String NONSENSE = "nonsense";

  private final Set<String> lines = new TreeSet<>();
  private final SparkSession spark =
      TestSpark.extended(
          new MolapExtensions(),
          Map.of(
              "spark.sql.catalog.molap",
              MolapCatalog.class.getName(),
              "spark.sql.catalog.molap.warehouse",
              TestSpark.newFolder().toString(),
              "spark.sql.autoBroadcastJoinThreshold",
              "-1"));

  private Surface() {}

  /**
   * Settings, options and metadata tables are listed nowhere at run time, so each is tried.
   *
   * @param expected lines that name those to try
   */
  static Set<String> find(List<String> expected) {
    Surface surface = new Surface();
    surface.createTables();
    CALLS.forEach(surface::call);
    surface.addMetrics();
    for (String line : expected) {
      String[] words = line.split(" ");
      switch (words[0]) {
        case "setting" -> surface.trySetting(words[1]);
        case "option" -> surface.tryOption(words[1]);
        case "table" -> surface.tryMetadataTable(words[1]);
        default -> {}
      }
    }
    DROPS.forEach(surface::call);
    surface.addCommand("molap", new CommandLine(Molap.class));
    return surface.lines;
  }

  private void createTables() {
    spark.sql("USE molap.default");
    spark.sql("CREATE TABLE p USING molap AS SELECT id, id % 3 AS v FROM range(9)");
    spark.sql(
        "CREATE TABLE c USING molap AS SELECT id, id % 9 AS p, CAST(id AS DECIMAL(9, 2)) AS price FROM range(99)");
    spark.sql("ALTER TABLE p ADD PRIMARY KEY (id)");
    spark.sql("ALTER TABLE c ADD PRIMARY KEY (id)");
    spark.sql("ALTER TABLE c ADD FOREIGN KEY (p) REFERENCES p (id)");
  }

  private void call(String call) {
    String name = call.substring(0, call.indexOf('('));
    addColumns("procedure " + name, spark.sql("CALL system." + call));
    ProcedureCatalog catalog =
        (ProcedureCatalog) spark.sessionState().catalogManager().catalog("molap");
    BoundProcedure procedure =
        catalog.loadProcedure(Identifier.of(new String[] {"system"}, name)).bind(new StructType());
    int position = 0;
    List<String> required = new ArrayList<>();
    for (ProcedureParameter parameter : procedure.parameters()) {
      lines.add(
          "procedure %s argument %d %s %s"
              .formatted(name, ++position, parameter.name(), parameter.dataType().sql()));
      if (parameter.defaultValue() == null) {
        required.add(parameter.name());
      }
    }
    lines.add("procedure " + name + " requires " + required);
  }

  private void addColumns(String owner, Dataset<Row> result) {
    int position = 0;
    for (StructField column : result.schema().fields()) {
      lines.add(
          "%s column %d %s %s"
              .formatted(owner, ++position, column.name(), column.dataType().sql()));
    }
  }

  private void tryMetadataTable(String name) {
    if (lines.add("table " + name)) {
      addColumns("table " + name, spark.table("c." + name));
    }
  }

  private void addMetrics() {
    QUERIES.forEach(this::addMetrics);
    spark.conf().set("spark.molap.index.maxDriverKeys", "0");
    addMetrics(LOOKUP);
    spark.conf().unset("spark.molap.index.maxDriverKeys");
  }

  private void addMetrics(String query) {
    Dataset<Row> result = spark.sql(query);
    result.collect();
    Plans.nodesAndSubqueries(result.queryExecution().executedPlan())
        .filter(
            node ->
                node.getClass().getName().startsWith("org.sparkmolap")
                    || node instanceof BatchScanExec)
        .forEach(
            node ->
                Seqs.stream(node.metrics().keys())
                    .forEach(
                        metric ->
                            lines.add("metric " + node.nodeName().split(" ")[0] + " " + metric)));
  }

  /**
   * The product reads a setting if it refuses nonsense for it by name. Only
   * spark.molap.singleWriter is never read on a local disk; the tests of file systems hold it.
   */
  private void trySetting(String key) {
    // Small shuffles leave alone a session that sets its own number.
    spark.conf().unset("spark.sql.shuffle.partitions");
    spark.conf().set(key, NONSENSE);
    if (Stream.concat(
            QUERIES.stream(),
            Stream.of(
                "CALL system.create_cube('p', '" + key + "', array('v'), array('count(*)'))",
                "INSERT INTO p VALUES (9, 0)"))
        .anyMatch(statement -> fails(() -> spark.sql(statement).collect(), key))) {
      lines.add("setting " + key);
    }
    spark.conf().unset(key);
  }

  private void tryOption(String key) {
    String path = TestSpark.newFolder().resolve("t").toString();
    Runnable writeAndRead =
        () -> {
          spark
              .range(1)
              .write()
              .format("molap")
              .options(key.endsWith("AsOf") ? Map.of() : Map.of(key, NONSENSE))
              .save(path);
          spark.read().format("molap").option(key, NONSENSE).load(path);
        };
    if (fails(writeAndRead, NONSENSE)) {
      lines.add("option " + key);
    }
  }

  private static boolean fails(Runnable action, String text) {
    Throwable thrown = catchThrowable(action::run);
    return thrown != null && String.valueOf(thrown.getMessage()).contains(text);
  }

  private void addCommand(String name, CommandLine command) {
    lines.add("command " + name);
    for (var option : command.getCommandSpec().options()) {
      for (String flag : option.names()) {
        lines.add("command " + name + " " + flag);
        if (option.completionCandidates() != null) {
          option
              .completionCandidates()
              .forEach(
                  value ->
                      lines.add(
                          "command %s %s %s"
                              .formatted(name, flag, value.toLowerCase(Locale.ROOT))));
        }
      }
    }
    command
        .getSubcommands()
        .forEach((word, subcommand) -> addCommand(name + " " + word, subcommand));
  }
}
