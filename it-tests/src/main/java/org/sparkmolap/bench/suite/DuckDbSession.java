package org.sparkmolap.bench.suite;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.bench.measure.Times.Timed;
import org.sparkmolap.workload.Answer;
import org.sparkmolap.workload.Measurement;

/** DuckDB on the Parquet files, with as many threads and as much memory as Spark has. */
final class DuckDbSession implements EngineSession {
  private final Connection connection;

  DuckDbSession(Suite suite) throws SQLException {
    connection = DriverManager.getConnection("jdbc:duckdb:");
    try (Statement statement = connection.createStatement()) {
      statement.execute("SET threads = " + suite.cores());
      statement.execute("SET memory_limit = '" + Runtime.getRuntime().maxMemory() + " bytes'");
      statement.execute("SET temp_directory = " + literal(suite.file("duckdb-spill")));
      statement.execute("SET default_null_order = 'NULLS_FIRST_ON_ASC_LAST_ON_DESC'");
      for (String table : suite.workload().tables()) {
        String files = literal(suite.parquet().folder().resolve(table).resolve("*.parquet"));
        statement.execute("CREATE VIEW " + table + " AS FROM read_parquet(" + files + ")");
      }
    }
  }

  @Override
  public Run run(String sql) throws SQLException {
    Timed<List<@Nullable Object[]>> rows = Times.of(() -> rows(sql));
    return new Run(
        new Measurement(rows.seconds(), 0, 0, 0, Answer.of(rows.result())), "", false, false);
  }

  private List<@Nullable Object[]> rows(String sql) throws SQLException {
    List<@Nullable Object[]> rows = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql.replace('`', '"'))) {
      int columns = result.getMetaData().getColumnCount();
      while (result.next()) {
        @Nullable Object[] row = new Object[columns];
        for (int i = 0; i < columns; i++) {
          row[i] = result.getObject(i + 1);
        }
        rows.add(row);
      }
    }
    return rows;
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  private static String literal(Object text) {
    return "'" + text.toString().replace("'", "''") + "'";
  }
}
