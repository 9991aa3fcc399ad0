package org.sparkmolap.load;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class CsvTableTest {
  private static final Configuration HADOOP = new Configuration();
  private static final String MARK = String.valueOf((char) 0xFEFF);

  private static final String CLEAN =
      """
      zip,name,day,amount
      01234,Café Müller,2024-03-04,1234.50
      99999,"two
      lines",2024-12-31,-0.05
      """;

  private static final String CLEAN_TABLE =
      "struct<zip:string,name:string,day:date,amount:decimal(18,2)> "
          + "{0:01234,1:Café Müller,2:2024-03-04,3:1234.50} "
          + "{0:99999,1:two\\nlines,2:2024-12-31,3:-0.05}";

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  static Stream<Named<byte[]>> savedForms() {
    String german =
        CLEAN
            .replace(',', ';')
            .replace("1234.50", "1.234,50")
            .replace("-0.05", "-0,05")
            .replace("2024-03-04", "04.03.2024")
            .replace("2024-12-31", "31.12.2024");
    return Stream.of(
        named("clean", CLEAN.getBytes(UTF_8)),
        named("byte-order mark", (MARK + CLEAN).getBytes(UTF_8)),
        named("UTF-16 and tabs", (MARK + CLEAN.replace(',', '\t')).getBytes(UTF_16LE)),
        named("UTF-16 with no mark", CLEAN.getBytes(UTF_16BE)),
        named("German Excel", german.getBytes(Charset.forName("windows-1252"))),
        named("sep line", ("sep=;\n" + german).getBytes(UTF_8)),
        named("CRLF", CLEAN.replace("\n", "\r\n").getBytes(UTF_8)),
        named("CR", CLEAN.replace("\n", "\r").getBytes(UTF_8)),
        named("no last line break", CLEAN.strip().getBytes(UTF_8)),
        named("empty rows", (CLEAN.replace("50\n", "50\n\n,,,\n") + " \n").getBytes(UTF_8)),
        named("title", ("Sales, by day\n\n" + CLEAN).getBytes(UTF_8)),
        named("padded title", ("Sales;;;\n;;;\n" + german).getBytes(UTF_8)),
        named("spaces", CLEAN.replace(",", " , ").getBytes(UTF_8)),
        named(
            "American",
            CLEAN
                .replace("2024-03-04", "3/4/2024")
                .replace("2024-12-31", "12/31/2024")
                .replace("1234.50", "\"1,234.50\"")
                .replace("-0.05", "(0.05)")
                .getBytes(UTF_8)));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void aFileAsPeopleSaveItGivesTheCleanTable(byte[] file) throws IOException {
    assertThat(read(file)).isEqualTo(CLEAN_TABLE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2024/3/4                         | date          | 2024-03-04
          4-Mar-24                         | date          | 2024-03-04
          4 March 1999                     | date          | 1999-03-04
          Mar 4th, 2024                    | date          | 2024-03-04
          13/04/2024                       | date          | 2024-04-13
          2024-02-30                       | string        | 2024-02-30
          1.2.24                           | string        | 1.2.24
          2024-03-04 12:05 AM              | timestamp_ntz | 2024-03-04T00:05:00
          2024-03-04T10:00:00.25+02:00     | timestamp     | 2024-03-04T08:00:00.250Z
          2024-03-04 10:00:00.123456789    | string        | 2024-03-04 10:00:00.123456789
          TRUE                             | boolean       | true
          007                              | string        | 007
          +4915112345678                   | string        | +4915112345678
          12E3                             | string        | 12E3
          1e3                              | double        | 1000.0
          1.5e-3                           | double        | 0.0015
          1 234 567                        | bigint        | 1234567
          9223372036854775807              | bigint        | 9223372036854775807
          9223372036854775808              | decimal(38,0) | 9223372036854775808
          0.1234567890123456789012         | decimal(38,22)| 0.1234567890123456789012
          """)
  void valuesKeepTheirMeaning(String text, String type, String value) throws IOException {
    assertThat(read("v,w\n\"" + text + "\",x\n"))
        .isEqualTo("struct<v:%s,w:string> {0:%s,1:x}".formatted(type, value));
  }

  @Test
  void anAmbiguousDateNamesTheFlagThatSettlesIt() throws IOException {
    String file = "id,day\n1,05/05/2024\n2,03/04/2024\n";
    assertThatThrownBy(() -> read(file))
        .hasMessageContainingAll("line 3", "03/04/2024", "column day", "--date-order dmy");
    assertThat(read(file, "--date-order=mdy")).contains("2024-03-04");
    assertThat(read(file, "--date-order=dmy")).contains("2024-04-03");
    assertThat(read("a,b\n03/04/2024,31/12/2024\n")).contains("2024-04-03");
  }

  @Test
  void anAmbiguousNumberNamesTheFlagThatSettlesIt() throws IOException {
    String file = "id;amount\n1;1.234\n";
    assertThatThrownBy(() -> read(file)).hasMessageContainingAll("1.234", "--decimal comma");
    assertThat(read(file, "--decimal=comma")).endsWith("1:1234}");
    assertThat(read("rate;amount\n0,5;1.234\n")).endsWith("1:1234}");
    assertThat(read("id,amount\n1,1.234\n")).endsWith("1:1.234}");
  }

  @Test
  void aBadRowIsReportedWithItsLine() {
    assertThatThrownBy(() -> read(CLEAN + "\n1,2,3\n")).hasMessageContaining("line 6 has 3 fields");
    assertThatThrownBy(() -> read(CLEAN + "1,2,3,4,5\n"))
        .hasMessageContaining("line 5 has 5 fields");
    assertThatThrownBy(() -> read("a,b\n1,x\n2,\"y\n3,z\n"))
        .hasMessageContaining("line 3 has a quote that is not closed");
  }

  @Test
  void nothingBecomesNullOrTextInSilence() throws IOException {
    assertThat(read("n,country,m\n1,NA,1\nNA,DE,2\n3,FR,x\n"))
        .isEqualTo(
            "struct<n:bigint,country:string,m:string> {0:1,1:NA,2:1} {0:null,1:DE,2:2} {0:3,1:FR,2:x}");
    assertThat(notes)
        .contains(
            "n: NA is read as NULL (1 in all, first on line 3)",
            "country: NA stays text, first on line 2 (in CSV, --null makes it NULL)",
            "m is kept as text: most values are numbers, but line 4 has 'x'");
  }

  @Test
  void aRowOfTotalsIsPointedOut() throws IOException {
    assertThat(read("id,shop,n\n1,a,1\n2,b,2\n,Total,3\n")).endsWith("{0:null,1:Total,2:3}");
    assertThat(notes).anyMatch(note -> note.contains("line 4, starts with 'Total'"));
  }

  @Test
  void aFirstRowOfDataIsNotTakenForAHeader() throws IOException {
    assertThatThrownBy(() -> read("1,x\n2,y\n")).hasMessageContaining("--header-line");
    assertThat(read("1,x\n2,y\n", "--header-line=0"))
        .isEqualTo("struct<_c0:bigint,_c1:string> {0:1,1:x} {0:2,1:y}");
  }

  @Test
  void aCodePageThatIsNotWesternMustBeNamed() throws IOException {
    byte[] file = "id,city\n1,Москва\n".getBytes(Charset.forName("windows-1251"));
    assertThatThrownBy(() -> read(file)).hasMessageContainingAll("line 2", "--encoding");
    assertThat(read(file, "--encoding=windows-1251")).contains("Москва");
  }

  private String read(String text, String... flags) throws IOException {
    return read(text.getBytes(UTF_8), flags);
  }

  /** The table's type, and its rows as they are staged. */
  private String read(byte[] bytes, String... flags) throws IOException {
    ReadOptions options = new ReadOptions();
    new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(flags);
    Path file = Files.write(folder.resolve("t.csv"), bytes);
    TextFile text =
        new TextFile(FileSystem.getLocal(HADOOP), new org.apache.hadoop.fs.Path(file.toUri()));
    CsvTable table = new CsvTable(List.of(text), options, new StructType(), notes::add);
    StringWriter rows = new StringWriter();
    try (JsonGenerator out = new JsonFactory().createGenerator(rows)) {
      table.write(out);
    }
    StructType schema = new StructType();
    for (String name : table.names()) {
      schema = schema.add(name, table.stagedSchema().apply(schema.size()).dataType());
    }
    return schema.catalogString() + " " + rows.toString().replace("\"", "");
  }
}
