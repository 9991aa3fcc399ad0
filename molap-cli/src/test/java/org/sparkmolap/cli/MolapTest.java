package org.sparkmolap.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.util.Utils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.TestSpark;

class MolapTest extends CommandLineTest {
  /** A command with arguments that works on a warehouse, up to its comment or redirection. */
  private static final Pattern MANUAL_COMMAND =
      Pattern.compile("(?m)^bin/molap (?!demo|sql +#)((?:\"[^\"]*\"|[^\"#>\\n]+)+)");

  @Test
  void loadsAFolderOfTablesInThreeFormats() throws IOException {
    write("in [1]/Sales 2024.csv", "Report\nid;day;amount\n007;31.12.2024 10:30;1.234,5\n");
    write("in [1]/events.jsonl", "{\"id\":1,\"price\":0.10,\"tags\":[\"a\"]}\n\n{\"id\":2}\n");
    write("in [1]/README.md", "Not a table.");
    TestSpark.stock().range(3).write().parquet(folder.resolve("in [1]/numbers").toString());

    Result load = succeeds("load", folder.resolve("in [1]").toString());

    assertThat(load.out())
        .contains("Sales 2024.csv -> default.sales_2024", "separated by ';'", "decimal comma")
        .contains("1 row: id STRING, day TIMESTAMP_NTZ, amount DECIMAL(18,1)");
    assertThat(load.err()).contains("Left out README.md");
    assertThat(csv("SELECT * FROM sales_2024"))
        .containsExactly("id,day,amount", "007,2024-12-31 10:30:00,1234.5");
    assertThat(csv("SELECT sum(id) AS s FROM numbers")).containsExactly("s", "3");
    assertThat(succeeds("sql", "-o", "json", "SELECT * FROM events ORDER BY id").out().lines())
        .containsExactly(
            "{\"id\":1,\"price\":0.10,\"tags\":[\"a\"]}",
            "{\"id\":2,\"price\":null,\"tags\":null}");
    try (Stream<Path> entries = Files.list(folder.resolve("warehouse"))) {
      assertThat(entries).noneMatch(entry -> entry.getFileName().toString().startsWith("_load"));
    }
  }

  @Test
  void jsonGetsItsDatesAndNothingBecomesNullOrTextInSilence() throws IOException {
    String file =
        write(
            "t.jsonl",
            """
            {"a.day":"03/04/2024","code":"007","n":1,"x":1.5,"z":{"zip":"01","e":[1e5]}}
            {"a.day":"31/12/2024 10:00","code":"","n":"many","x":NaN}
            """);

    assertThat(succeeds("load", file).out())
        .contains("n is kept as text: line 1 has a number, line 2 has text")
        .contains("NaN is read as NULL (1 in all, first on line 2)")
        .contains("`a.day` TIMESTAMP_NTZ, code STRING, n STRING, x DECIMAL(18,1)");
    write("t.jsonl", "{\"a.day\":\"03/04/2024\"}");
    assertThat(run("load", "--mode=append", file).err()).contains("line 1", "--date-order dmy");
    write("t.jsonl", "{\"x\":-Infinity}");
    assertThat(run("load", "--mode=append", file).err()).contains("line 1 holds -Infinity");

    assertThat(csv("SELECT * FROM t ORDER BY n"))
        .containsExactly(
            "a.day,code,n,x,z",
            "2024-04-03 00:00:00,007,1,1.5,\"{01, [100000.0]}\"",
            "2024-12-31 10:00:00,\"\",many,,");
  }

  @Test
  void valuesInTheNamesOfFoldersAreLoadedOrRefusedAndNeverLost() throws IOException {
    TestSpark.stock()
        .sql("SELECT 1 AS id, 2024 AS year")
        .write()
        .partitionBy("year")
        .parquet(folder.resolve("in/sales").toString());
    write("in/sales/README.md", "Not Parquet.");
    write("in/events/year=2024/march/a.json", "{\"id\":1}");

    Result load = run("load", folder.resolve("in").toString());

    assertThat(load.err()).contains("folder year=2024", "Not loaded: default.events");
    assertThat(csv("SELECT * FROM sales")).containsExactly("id,year", "1,2024");
  }

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/command-line.md"})
  void theManualsCommandsRun(String page) throws IOException {
    write("exports/customers.csv", "id,name\n1,Ann\n2,Bo\n");
    write("exports/orders.csv", "customer,amount\n1,2.50\n1,4.00\n");
    write("report.sql", "SELECT * FROM orders");
    Path root = Path.of(Files.exists(Path.of(page)) ? "." : "..");
    List<MatchResult> commands =
        MANUAL_COMMAND.matcher(Files.readString(root.resolve(page))).results().toList();

    StringBuilder printed = new StringBuilder();
    for (MatchResult command : commands) {
      String[] words =
          asJava(Utils.splitCommandString(command.group(1))).stream()
              .map(word -> word.matches("exports/|report.sql") ? folder + "/" + word : word)
              .toArray(String[]::new);
      printed.append(succeeds(words).out());
    }

    assertThat(printed).containsPattern("Ann +6.50");
  }

  @Test
  void thePromptReportsAFailureAndGoesOn() throws IOException {
    List<String> ran = new ArrayList<>();
    StringWriter err = new StringWriter();
    ToDoubleFunction<String> execute =
        sql -> {
          TestSpark.stock().sql(sql);
          ran.add(sql);
          return 0;
        };
    String typed = "SELECT nothing; SELECT 1;\nSELECT 2 AS\nexit\n;\nexit\nSELECT 3;";

    new Prompt(TestSpark.context(), execute, new PrintWriter(err))
        .run(new BufferedReader(new StringReader(typed)));

    assertThat(ran).containsExactly("SELECT 2 AS\nexit");
    assertThat(err.toString()).contains("`nothing` cannot be resolved", "     > ");
  }

  @Test
  void aBadFileLeavesNoTableAndStopsNoOther() throws IOException {
    write("in/bad.jsonl", "{\"id\":1}\n{\"id\":\n{\"id\":3}\n");
    write("in/good.csv", "id\n1\n");

    Result load = run("load", folder.resolve("in").toString());

    assertThat(load.exitCode()).isEqualTo(1);
    assertThat(load.err()).contains("bad.jsonl: line 2", "Not loaded: default.bad");
    assertThat(succeeds("inspect").out()).contains("default.good").doesNotContain("bad");
  }

  @Test
  void appendsOnlyWhenAskedAndOnlyWithoutLoss() throws IOException {
    String file = write("t.csv", "code,amount,day\nA1,1.50,2024-01-01\n");
    succeeds("load", file);
    assertThat(run("load", file).err()).contains("--mode append");

    write("t.csv", "code,amount,day\nA2,1.505,2024-01-01\n");
    assertThat(run("load", "--mode=append", file).err())
        .contains("amount holds 1.505, which the table's DECIMAL(18,2) cannot hold");
    write("t.csv", "code,amount,day\nA2,lots,2024-01-01\n");
    assertThat(run("load", "--mode=append", file).err()).contains("line 2 has 'lots'");
    write("t.csv", "day,code,amount\n,1e+3,2\n");
    succeeds("load", "--mode=append", file);

    assertThat(csv("SELECT * FROM t ORDER BY code"))
        .containsExactly("code,amount,day", "1e+3,2.00,", "A1,1.50,2024-01-01");
  }

  @Test
  void inspectDescribesATableAndVerifyFindsItsDamage() throws IOException {
    succeeds("load", "--dimensions=day", write("t.csv", "id,day\n1,2024-01-01\n"));
    assertThat(succeeds("inspect", "t").out())
        .containsPattern("default.t +1 +1 +1 ")
        .contains("'dimensions' = 'day'", "No placements.", "No cubes.", "No indexes.");
    assertThat(succeeds("verify").out()).contains(": ok");

    Path file = Path.of(URI.create(csv("SELECT file_path FROM default.t.files").get(1)));
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    Files.write(file, bytes);

    Result verify = run("verify", "t");
    assertThat(verify.out()).contains("DAMAGED", file.getFileName().toString());
    assertThat(verify.exitCode()).isEqualTo(1);
  }

  @Test
  void aScriptRunsUpToItsFirstFailure() throws IOException {
    String script =
        write(
            "script.sql",
            """
            -- it's a comment; with a semicolon
            SELECT 'a;
            b' AS text, 12 AS n, NULL AS n; SELECT 2 AS second; -- done
            SELECT * FROM missing;
            SELECT 3 AS never
            """);

    Result result = run("sql", "--file", script);

    assertThat(result.out().lines())
        .containsExactly(
            "text    n     n", "-----  --  ----", "a;\\nb  12  NULL", "second", "------", "     2");
    assertThat(result.err()).contains("`missing` cannot be found").doesNotContain("\tat ");
    assertThat(result.exitCode()).isEqualTo(1);
  }

  @Test
  void csvOutputTellsNullFromEmptyText() {
    assertThat(csv("SELECT '' AS a, NULL AS b, 'x,\"y\"' AS c, X'0A' AS d"))
        .containsExactly("a,b,c,d", "\"\",,\"x,\"\"y\"\"\",0A");
  }

  @Test
  void aClusterGetsOurJarsAtItsStartBesideTheUsers() {
    Map<String, String> settings = Map.of("spark.jars", "udfs.jar");
    assertThat(Sessions.conf("local-cluster[1,1,1024]", settings).get("spark.jars"))
        .startsWith("file:")
        .endsWith(",udfs.jar");
    assertThat(Sessions.conf("local[2]", settings).get("spark.jars")).isEqualTo("udfs.jar");
  }

  @Test
  void aWrongOptionHasItsOwnExitCode() {
    Result result = run("sql", "--output=xml", "SELECT 1");
    assertThat(result.exitCode()).isEqualTo(2);
    assertThat(result.err()).contains("xml", "CSV");
  }

  @Test
  void aDroppedKeyIsReported() {
    succeeds("sql", "CREATE TABLE t (id INT, CONSTRAINT pk PRIMARY KEY (id))");

    assertThat(succeeds("sql", "REPLACE TABLE t AS SELECT 1 AS other").err())
        .containsOnlyOnce("Warning: Replacing default.t dropped its constraints [pk]");
  }
}
