package org.sparkmolap.workload;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** TPC-H, with money and quantities as DECIMAL(15,2). Scale 1 has 6 million line items. */
public record Tpch(double scale) implements Workload {
  private static final int QUERIES = 22;

  @Override
  public String name() {
    return "tpch";
  }

  @Override
  public List<String> tables() {
    return TpchTable.getTables().stream().map(TpchTable::getTableName).toList();
  }

  @Override
  public Dataset<Row> generate(SparkSession spark, String table) {
    return TpchRows.generate(spark, table, scale);
  }

  @Override
  public List<String> keyStatements() {
    return new Keys()
        .primary("region", "r_regionkey")
        .primary("nation", "n_nationkey")
        .primary("supplier", "s_suppkey")
        .primary("customer", "c_custkey")
        .primary("part", "p_partkey")
        .primary("partsupp", "ps_partkey, ps_suppkey")
        .primary("orders", "o_orderkey")
        .primary("lineitem", "l_orderkey, l_linenumber")
        .foreign("nation", "n_regionkey", "region")
        .foreign("supplier", "s_nationkey", "nation")
        .foreign("customer", "c_nationkey", "nation")
        .foreign("partsupp", "ps_partkey", "part")
        .foreign("partsupp", "ps_suppkey", "supplier")
        .foreign("orders", "o_custkey", "customer")
        .foreign("lineitem", "l_orderkey", "orders")
        .foreign("lineitem", "l_partkey", "part")
        .foreign("lineitem", "l_suppkey", "supplier")
        .foreign("lineitem", "l_partkey, l_suppkey", "partsupp")
        .statements();
  }

  @Override
  public Map<String, String> queries() {
    Map<String, String> queries = new LinkedHashMap<>();
    for (int number = 1; number <= QUERIES; number++) {
      queries.put("q" + number, inSparkSql(resource("q" + number + ".sql")));
    }
    // The specification shrinks this fraction with the scale; otherwise no part reaches it.
    BigDecimal fraction =
        new BigDecimal("0.0001").divide(BigDecimal.valueOf(Math.max(1, scale)), new MathContext(3));
    queries.computeIfPresent(
        "q11", (name, sql) -> sql.replace("0.0001", fraction.stripTrailingZeros().toPlainString()));
    return queries;
  }

  /** The answer at scale 0.01 that the generator ships: one list of fields for each row. */
  public static List<List<String>> publishedAnswer(String query) {
    return resource(query + ".result")
        .lines()
        .filter(line -> !line.startsWith("--") && !line.isBlank())
        .map(line -> List.of(line.split("\\|")))
        .toList();
  }

  /** The generator ships Trino's dialect: typed decimal literals, and one query with a view. */
  private static String inSparkSql(String trinoSql) {
    return trinoSql
        .replaceAll("(?m)^--.*$", "")
        .replaceAll("decimal '([0-9.]+)'", "$1")
        .replaceAll("CREATE OR REPLACE VIEW (\\w+) AS([^;]*);", "WITH $1 AS ($2)")
        .replace(";", "")
        .strip();
  }

  private static String resource(String name) {
    try {
      return Resources.toString(Resources.getResource(TpchTable.class, "queries/" + name), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
