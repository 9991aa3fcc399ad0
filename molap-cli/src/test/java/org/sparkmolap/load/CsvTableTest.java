package org.sparkmolap.load;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import java.io.IOException;
import java.nio.charset.Charset;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class CsvTableTest extends StagedTableTest {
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

  @Override
  StagedTable open(List<TextFile> files, ReadOptions options) throws IOException {
    return new CsvTable(files, options, new StructType(), notes::add);
  }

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
        named("groups of columns", ("Where,,,Sum\n" + CLEAN).getBytes(UTF_8)),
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
          2024-03-04 13:05 AM              | string        | 2024-03-04 13:05 AM
          Inf                              | string        | Inf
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

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          3.1                    | 3.10
          1                      | 1.0
          1                      | +1
          0                      | -0
          -5                     | (5)
          1e3                    | 1000
          1,000.5                | 1000.5
          1e-1                   | 0.10000000000000001
          true                   | TRUE
          2024-03-04             | 4 March 2024
          2024-03-04             | 2024-03-04 00:00
          2024-03-04 10:00:00.5  | 2024-03-04 10:00:00.50
          2024-03-04 10:00+02:00 | 2024-03-04 09:00+01:00
          """)
  void textsThatBecomeOneValueAreNamedAndCanBeKept(String one, String other) throws IOException {
    String file = "v\n\"%s\"\n\"%s\"\n".formatted(one, other);
    read(file);
    assertThat(report())
        .contains("v: '%s' on line 2 and '%s' on line 3 become one value".formatted(one, other));
    assertThat(read(file, "--text=v")).endsWith("{0:%s} {0:%s}".formatted(one, other));
  }

  @ParameterizedTest
  @CsvSource({
    "1, 01",
    "true, yes",
    "2024-03-04 10:00Z, 2024-03-04 10:00",
    "2024-03-04 10:00:00.1234567, 2024-03-04 10:00:00.123456",
    "9007199254740993, 1e+300"
  })
  void textsThatNoTypeKeepsApartStayTextWithANote(String one, String other) throws IOException {
    assertThat(read("v\n%s\n%s\n".formatted(one, other)))
        .isEqualTo("struct<v:string> {0:%s} {0:%s}".formatted(one, other));
    assertThat(report()).contains("v is kept as text");
  }

  @Test
  void aColumnOfTooManyValuesToCompareIsPointedOutOnlyIfItMixesNotations() throws IOException {
    String many =
        IntStream.range(0, 300)
            .mapToObj(i -> "%d,%d.%02d,%s\n".formatted(i, i, i % 100, LocalDate.ofEpochDay(i)))
            .collect(joining("", "id,price,day\n", ""));
    read(many);
    assertThat(notes).hasSize(1);
    read(many + "+299,290.9,1970/10/27\n");
    assertThat(notes).filteredOn(note -> note.contains("too many to compare")).hasSize(3);
  }

  @Test
  void aNumberThatMayBeAListIsPointedOut() throws IOException {
    String file = "id,rooms\n1,\"101,102\"\n2,\"201,202,203\"\n3,305\n";
    assertThat(read(file)).contains("1:101102");
    assertThat(report()).contains("rooms: '101,102' on line 2 is read as 101102 (--text");
    assertThat(read(file, "--text=rooms")).contains("1:101,102");
  }

  @Test
  void unitsAndSerialDatesAreKeptAndPointedOut() throws IOException {
    assertThat(read("due_date,weight,n\n45355,12 kg,45355\n"))
        .endsWith("{0:45355,1:12 kg,2:45355}");
    assertThat(notes)
        .hasSize(3)
        .anyMatch(note -> note.startsWith("due_date stays numbers; if '45355' on line 2"))
        .anyMatch(note -> note.startsWith("weight is kept as text: its values, such as '12 kg'"));
  }

  @Test
  void aYearOfTwoDigitsMayComeFirst() throws IOException {
    String file = "id,day\n1,24-03-15\n2,25-01-07\n";
    assertThatThrownBy(() -> read(file))
        .hasMessageContainingAll("line 2", "2015-03-24 or 2024-03-15", "--date-order ymd");
    assertThat(read(file, "--date-order=ymd")).contains("2024-03-15", "2025-01-07");
    assertThat(read(file, "--date-order=dmy")).contains("2015-03-24");
    assertThat(read("id,day\n1,31/12/24\n")).contains("2024-12-31");
    assertThat(report()).contains("is read as 2024-12-31 (if the year comes first");
    assertThat(read("id,day\n1,99-03-15\n")).contains("day:string");
    assertThat(report()).contains("dates only with --date-order ymd");
  }

  @Test
  void spacesAndLineBreaksAreChangedWithANoteOrKept() throws IOException {
    String file = "id,s\r\n1,a\r\n2, a\r\n3,\"a\r\nb\"\r\n";
    assertThat(read(file)).endsWith("{0:2,1:a} {0:3,1:a\\nb}");
    assertThat(report()).contains("s: spaces around", "first on line 3", "s: line breaks become");
    assertThat(read(file, "--keep-spaces")).endsWith("{0:2,1: a} {0:3,1:a\\r\\nb}");
    assertThat(read("id,s\n1,\"a\r\nb\"\n2,\033x\n")).endsWith("1:a\\r\\nb} {0:2,1:\\u001Bx}");
  }

  @Test
  void aHeaderWithUnnamedColumnsIsNoTitle() throws IOException {
    assertThat(read("name,city,\nAnn,Leeds,vip\nBo,York,new\n"))
        .isEqualTo(
            "struct<name:string,city:string,_c2:string> {0:Ann,1:Leeds,2:vip} {0:Bo,1:York,2:new}");
    assertThat(read("a,b,,\n1,x,,\n2,y,5,6\n3,z,7,8\n4,w,9,9\n"))
        .startsWith("struct<a:bigint,b:string,_c2:bigint,_c3:bigint> {0:1,");
    assertThat(read("Sales,2024,\nid,name,n\n1,a,2\n")).startsWith("struct<id:bigint,");
    assertThat(report()).contains("left out line 1, above the header: 'Sales 2024'");
    assertThatThrownBy(() -> read("name,city\nAnn,Leeds,vip\nBo,York,new\n"))
        .hasMessageContaining("line 2 has 3 fields");
  }

  @Test
  void emptyRowsAreCountedWhereTheyCouldBeRows() throws IOException {
    assertThat(read("a,b\n1,2\n\n,\n3,4\n")).endsWith("{0:1,1:2} {0:3,1:4}");
    assertThat(report()).contains("left out rows that hold no value (1 in all, first on line 4)");
    assertThat(read("a\n1\n\n\"\"\n3\n")).endsWith("{0:1} {0:null} {0:3}");
    assertThat(report()).contains("left out rows that hold no value (1 in all, first on line 3)");
  }

  @Test
  void aBackslashEscapesAQuoteOnlyWhereNothingElseFits() throws IOException {
    String many = "id,note\n" + "1,plain\n".repeat(300);
    assertThat(read(many + "2,\"say \\\"hi\\\"\"\n")).endsWith("{0:2,1:say \"hi\"}");
    assertThat(read("id,note\n1,\"a\\\",\\\"b\"\n2,c\n")).contains("{0:1,1:a\",\"b}");
    assertThat(read("id,path,n\n1,\"C:\\\",2\n")).contains("1:C:\\\\,2:2");
    assertThat(read("id,s\n1,\"a\\\\b\"\n", "--escape=backslash")).endsWith("1:a\\\\b}");
  }

  @Test
  void aPartOfSparksThatIsAllTextMustSayWhetherItHasAHeader() throws IOException {
    fileName = "part-00000-0b9e3c1e-6a53-4a0c-9d53-0d8f0f6f2a11-c000.csv";
    String file = "Ann,Leeds\nBo,York\n";
    assertThatThrownBy(() -> read(file)).hasMessageContaining("--header-line 0");
    assertThat(read(file, "--header-line=0")).endsWith("{0:Ann,1:Leeds} {0:Bo,1:York}");
  }

  @Test
  void readsWhatPandasWrites() throws IOException {
    assertThat(read(",n,x,ok\n0,1.0,1e-05,True\n1,,inf,False\n"))
        .isEqualTo(
            "struct<_c0:bigint,n:bigint,x:double,ok:boolean>"
                + " {0:0,1:1,2:1.0E-5,3:true} {0:1,1:null,2:Infinity,3:false}");
    assertThat(read(",0,1\n0,5,6\n")).startsWith("struct<_c0:bigint,0:bigint,1:bigint>");
  }

  @Test
  void readsWhatRWrites() throws IOException {
    String rows = "\"1\",\"NA\",1e+05\n\"2\",NA,NA\n\"3\",\"\",7\n";
    String table =
        "struct<_c0:bigint,s:string,n:bigint> {0:1,1:NA,2:100000} {0:2,1:null,2:null} {0:3,1:,2:7}";
    assertThat(read("\"\",\"s\",\"n\"\n" + rows)).isEqualTo(table);
    assertThat(read("\"s\",\"n\"\n" + rows)).isEqualTo(table);
  }

  @Test
  void quotedEmptyTextIsNullOnlyIfEveryFieldIsQuoted() throws IOException {
    assertThat(read("a,b\n1,\"\"\n2,\n")).endsWith("{0:1,1:} {0:2,1:null}");
    assertThat(read("\"a\",\"b\"\n\"1\",\"\"\n\"2\",\"x\"\n")).contains("{0:1,1:null}");
    assertThat(report()).contains("b: \"\" is read as NULL");
  }

  @Test
  void excelsLineThatNamesTheDelimiterIsNoRow() throws IOException {
    assertThat(read("sep=;\r\na;b\r\n", "--header-line=0")).endsWith("> {0:a,1:b}");
  }
}
