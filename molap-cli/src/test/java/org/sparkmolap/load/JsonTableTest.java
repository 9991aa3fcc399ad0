package org.sparkmolap.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;

class JsonTableTest extends StagedTableTest {
  private boolean caseSensitive;

  @Override
  StagedTable open(List<TextFile> files, ReadOptions options) throws IOException {
    return new JsonTable(
        files, new JsonShape.Rules(options, caseSensitive), new StructType(), notes::add);
  }

  @Test
  void anExponentCostsNoOtherNumberItsDigits() throws IOException {
    assertThat(rows("{'id':9007199254740993}", "{'id':1e3}"))
        .isEqualTo("struct<id:bigint> {id:9007199254740993} {id:1000}");
    assertThat(rows("{'a':[9007199254740993,1.5e0]}"))
        .isEqualTo("struct<a:array<decimal(18,1)>> {a:[9007199254740993,1.5]}");
    assertThat(rows("{'x':1e999}", "{'x':1e-999999999}"))
        .isEqualTo("struct<x:string> {x:1e999} {x:1e-999999999}");
    assertThat(report()).contains("x is kept as text");
  }

  @Test
  void numbersThatBecomeOneValueAreNamedAndCanBeKept() throws IOException {
    String file = "{\"a\":{\"v\":3.1}}\n{\"a\":{\"v\":3.10}}";
    read(file);
    assertThat(report()).contains("a.v: '3.1' on line 1 and '3.10' on line 2 become one value");
    assertThat(read(file, "--text=a.v"))
        .isEqualTo("struct<a:struct<v:string>> {a:{v:3.1}} {a:{v:3.10}}");
  }

  @Test
  void keysThatDifferInCaseBecomeOneColumn() throws IOException {
    assertThat(rows("{'Name':'a','z':{'x':1}}", "{'name':'b','z':{'X':2}}"))
        .isEqualTo("struct<Name:string,z:struct<x:bigint>> {Name:a,z:{x:1}} {Name:b,z:{x:2}}");
    assertThat(report()).contains("'Name' on line 1 and 'name' on line 2 become one column");
    caseSensitive = true;
    assertThat(rows("{'a':1,'A':2}")).isEqualTo("struct<a:bigint,A:bigint> {a:1,A:2}");
  }

  @Test
  void aKeyThatAnObjectHasTwiceIsRefused() {
    assertThatThrownBy(() -> rows("{'a':1}", "{'a':1,'a':2}"))
        .hasMessageContainingAll("line 2", "'a'");
    assertThatThrownBy(() -> rows("{'z':[{'a':1,'A':2}]}")).hasMessageContaining("key 'A' twice");
  }

  @Test
  void valuesOfSeveralKindsKeepTheirText() throws IOException {
    assertThat(rows("{'v':1.10}", "{'v':[1.10,true]}", "{'v':{}}"))
        .isEqualTo("struct<v:string> {v:1.10} {v:[1.10,true]} {v:{}}");
  }

  @Test
  void emptyTextAmongDatesIsCounted() throws IOException {
    assertThat(rows("{'d':'2024-03-04'}", "{'d':''}")).endsWith("{d:2024-03-04} {d:null}");
    assertThat(report()).contains("d: blank text is read as NULL (1 in all, first on line 2)");
  }

  @Test
  void halfACharacterIsRefused() {
    assertThatThrownBy(() -> rows("{'s':'\\ud83d\\ude00'}", "{'s':'\\ud83d'}"))
        .hasMessageContaining("line 2 holds half of a surrogate pair");
  }

  private String rows(String... lines) throws IOException {
    return read(String.join("\n", lines).replace('\'', '"'));
  }
}
