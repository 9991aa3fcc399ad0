package org.sparkmolap.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.List;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.TestSpark;

/** Users' text stays text, in a terminal and in a spreadsheet. */
class PrintedTextTest extends CommandLineTest {
  private static final String RED = "\033[31m";
  private static final String SHOWN_RED = "\\u001b[31m";
  private static final String ACTIVE =
      RED + "\177\007" + (char) 0x9B + (char) 0x202E + (char) 0x2066;
  private static final String SHOWN = SHOWN_RED + "\\u007f\\u0007\\u009b\\u202e\\u2066";

  @Test
  void everyCommandShowsControlCharactersAsEscapes() throws IOException {
    String file = write("in/t" + RED + "\n.csv", "id,n" + ACTIVE + "\n1," + ACTIVE + "red\n");
    write("in/" + RED + "\n.md", "");
    String table = "`t" + ACTIVE + "`";

    Result load = succeeds("load", "--table=" + table, folder.resolve("in").toString());
    assertThat(load.err().lines()).singleElement().asString().contains(SHOWN_RED + "\\n.md");
    for (Result result :
        List.of(
            load,
            succeeds("sql", "SELECT * FROM " + table),
            succeeds("sql", "EXPLAIN SELECT * FROM " + table),
            succeeds("sql", "-o", "json", "SELECT * FROM " + table),
            succeeds("sql", "-o", "spreadsheet", "SELECT * FROM " + table),
            succeeds("inspect"),
            succeeds("inspect", table),
            succeeds("verify"),
            run("load", "--table=" + table, file),
            run("sql", "SELECT raise_error('" + ACTIVE + "')"),
            run("sql", "SELEC '" + ACTIVE + "'"),
            run("inspect", "`missing" + ACTIVE + "`"),
            run("load", file, "--" + ACTIVE))) {
      assertThat(result.out() + result.err())
          .containsIgnoringCase(SHOWN)
          .doesNotContain(ACTIVE.substring(RED.length()).split(""))
          .doesNotContain("\033");
    }
  }

  @Test
  void aValueStartsNoLineOfItsOwnInAnError() throws IOException {
    Result load = run("load", write("t.csv", "a,b\n1,x\n2,y\n\"\nLoaded.\r\",2,3\n"));
    assertThat(load.err().lines()).singleElement().asString().contains("\\nLoaded.\\r");
  }

  @Test
  void thePromptShowsEscapesInAFailure() throws IOException {
    StringWriter err = new StringWriter();
    new Prompt(TestSpark.context(), sql -> TestSpark.stock().sql(sql).count(), new PrintWriter(err))
        .run(new BufferedReader(new StringReader("SELECT `" + ACTIVE + "`;")));
    assertThat(err.toString()).contains(SHOWN).doesNotContain("\033");
  }

  @Test
  void columnsStayAlignedAndEmojiStayWhole() {
    String joined = "👩" + (char) 0x200D + "💻";
    assertThat(succeeds("sql", "SELECT 'x' AS `\033`, '" + joined + "' AS b").out().lines())
        .containsExactly("\\u001b  b", "------  -----", "x       " + joined);
  }

  @Test
  void csvAndJsonStayExactForPrograms() throws IOException {
    String sql = "SELECT '=1+1' AS a, '" + ACTIVE + "' AS b, 'x\\ry' AS c, 'x\\r\\ny' AS d";
    assertThat(succeeds("sql", "-o", "csv", sql).out())
        .isEqualTo("a,b,c,d\n=1+1," + ACTIVE + ",\"x\ry\",\"x\r\ny\"\n");
    assertThat(
            new ObjectMapper().readTree(succeeds("sql", "-o", "json", sql).out()).get("b").asText())
        .isEqualTo(ACTIVE);
  }

  @Test
  void aSpreadsheetGetsNumbersAsNumbersAndTextAsText() {
    String sql =
        "SELECT '=1+1' AS `@a`, -5 AS n, '-5' AS s, DATE'2024-03-04' AS d, NULL AS z, 'é' AS e,"
            + " 9007199254740993 AS id; SELECT 'a;=1' AS again";
    assertThat(succeeds("sql", "-o", "spreadsheet", sql).out().lines())
        .containsExactly(
            (char) 0xFEFF + "'@a,n,s,d,z,e,id",
            "'=1+1,-5,'-5,2024-03-04,,é,'9007199254740993",
            "again",
            "a;'=1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "@SUM(A1:A2)",
        "+1+2",
        "-2+3",
        " =1",
        "＝1",
        "007",
        "1-2",
        "SEPT2",
        "true",
        "'a",
        "$5"
      })
  void textThatASpreadsheetWouldRunOrConvertGetsAnApostrophe(String text) {
    assertThat(SpreadsheetCell.of(text, DataTypes.StringType)).isEqualTo("'" + text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Ann", "a=b", "Room 12", "true story", "May", ""})
  void otherTextIsLeftAlone(String text) {
    assertThat(SpreadsheetCell.of(text, DataTypes.StringType)).isEqualTo(text);
  }
}
