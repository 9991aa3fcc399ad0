package org.sparkmolap.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sparkmolap.index.Indexes.column;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.TestWarehouse;

final class BadPathTest {
  private static final TestWarehouse WAREHOUSE = new TestWarehouse();

  @BeforeAll
  static void createTables() {
    WAREHOUSE.sql(
        "CREATE TABLE a (id INT PRIMARY KEY, r INT, s ARRAY<STRING>, m MAP<INT, INT>, c CHAR(2))");
    WAREHOUSE.sql("CREATE TABLE bare (id INT, v INT)");
    WAREHOUSE.sql("CREATE TABLE pair (x INT, y INT, PRIMARY KEY (x, y))");
    WAREHOUSE.sql("CREATE TABLE code (id CHAR(3) PRIMARY KEY)");
    WAREHOUSE.sql("CALL molap.system.create_path_index('good', array('a.s'))");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'a.r', 'nope.v' | step 2 (db.nope.v): there is no table db.nope.",
        "'a.r', 'other.a.r' | step 2 (other.a.r): there is no table other.a.",
        "'a.r', 'a.r', 'a.v' | step 3 (db.a.v): db.a has no column v. The columns are: id, r,",
        "'a.r', 'bare.v' | step 2 (db.bare.v): db.bare has no primary key.",
        "'bare.v' | step 1 (db.bare.v): db.bare has no primary key.",
        "'a.r', 'a.s', 'a.r' | step 2 (db.a.s): it holds STRING, but the primary key db.a(id) is INT.",
        "'a.c', 'code.id' | step 1 (db.a.c): it holds CHAR(2), but the primary key db.code(id) is CHAR(3).",
        "'a.r', 'pair.x' | step 1 (db.a.r): one column cannot refer to db.pair",
        "'a.r', 'a.m' | step 2 (db.a.m): the column's type is MAP<INT, INT>.",
        "'a.r', 'r' | step 2 (r): it names no table.",
        "'a.r', 'a b' | step 2 (a b): 'a b' is not a name.",
      })
  void pathIsRefusedWithTheStepThatIsWrong(String path, String message) {
    assertRefused(
        "create_path_index('idx', array(" + path + "))",
        "Cannot create index db.idx at " + message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "create_path_index('idx', array()) | its path is empty",
        "create_path_index('good', array('a.r')) | it exists already",
        "create_path_index('other.idx', array('a.r')) | there is no namespace other",
        "create_path_index('idx', array('a.r'), 0) | partitions is 0",
        "refresh_index('idx') | there is no such index",
        "reorganize_index('good', 5000) | partitions is 5000",
        "reorganize_index('good', granularity => 0) | granularity is 0",
        "reorganize_index('good', hash => 'md5') | The hash functions are: murmur3, mod, half-mod.",
        "reorganize_index('good', hash => 'mod') | needs integer keys",
      })
  void badArgumentIsRefused(String call, String message) {
    assertRefused(call, message);
  }

  private static void assertRefused(String call, String message) {
    WAREHOUSE.assertFails("CALL molap.system." + call, message);
    assertThat(column(WAREHOUSE.sql("CALL molap.system.list_indexes('db')"), "name"))
        .containsExactly("db.good");
  }
}
