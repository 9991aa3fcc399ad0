package org.sparkmolap;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.testing.Answers;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.SessionPair;
import org.sparkmolap.testing.TestSpark;

/**
 * A molap session whose current namespace is {@code molap.db} in a new warehouse, and a stock
 * session in which views of the same names hold the same rows.
 */
public final class TestWarehouse {
  private final Path folder;
  private final SessionPair sessions;

  public TestWarehouse() {
    this(TestSpark.newFolder());
  }

  /** Opens a warehouse that may already hold tables. */
  public TestWarehouse(Path folder) {
    this.folder = folder;
    this.sessions = new SessionPair(session(folder.toString()), TestSpark.stock());
    sql("CREATE NAMESPACE IF NOT EXISTS molap.db");
    sql("USE molap.db");
  }

  /**
   * A session with the extension and a catalog named molap. Its writes refresh nothing, so that
   * tests see derived data in every state.
   */
  public static SparkSession session(String warehouse) {
    return TestSpark.extended(
        new MolapExtensions(),
        Map.of(
            "spark.sql.catalog.molap",
            MolapCatalog.class.getName(),
            "spark.sql.catalog.molap.warehouse",
            warehouse,
            "spark.molap.refresh.auto",
            "false"));
  }

  public SparkSession spark() {
    return sessions.ours();
  }

  public SparkSession stock() {
    return sessions.stock();
  }

  public Path folder() {
    return folder;
  }

  public Table table(String name) {
    Configuration conf = spark().sparkContext().hadoopConfiguration();
    return new Warehouse(folder.toString(), conf).namespace("db").table(name);
  }

  /** Runs a statement in the molap session, and returns its rows. */
  public List<Row> sql(String statement) {
    return spark().sql(statement).collectAsList();
  }

  /** Runs a statement in the molap session, and returns its rows as {@link Answers} spells them. */
  public List<String> lines(String statement) {
    return Answers.lines(sql(statement));
  }

  /** Runs a statement in the molap session, and returns its first column. */
  public List<Object> column(String statement) {
    return sql(statement).stream().map(row -> row.get(0)).toList();
  }

  /** Asserts that a statement fails with a message that holds each of these texts. */
  public void assertFails(String statement, String... texts) {
    assertThatThrownBy(() -> sql(statement), "%s", statement).hasMessageContainingAll(texts);
  }

  /** Changes a setting in both sessions. */
  public TestWarehouse set(String key, String value) {
    sessions.set(key, value);
    return this;
  }

  /**
   * Creates or replaces a table in both sessions from a deterministic query.
   *
   * @param properties keys and values in turn, such as {@code "dimensions", "a,b"}
   */
  public TestWarehouse create(String name, String query, String... properties) {
    return create(name, session -> session.sql(query), properties);
  }

  public TestWarehouse create(
      String name, Function<SparkSession, Dataset<Row>> rows, String... properties) {
    var writer = rows.apply(spark()).writeTo(name).using("molap");
    for (int i = 0; i < properties.length; i += 2) {
      writer = writer.tableProperty(properties[i], properties[i + 1]);
    }
    writer.createOrReplace();
    rows.apply(stock()).createOrReplaceTempView(name);
    return this;
  }

  /** Appends the rows of a deterministic query, by position, in both sessions. */
  public TestWarehouse append(String name, String query) {
    sql("INSERT INTO " + name + " " + query);
    Dataset<Row> old = stock().table(name);
    return replaceInStock(
        name, old.union(stock().sql(query).toDF(old.columns()).to(old.schema().asNullable())));
  }

  /** Deletes the rows that meet a condition in both sessions. */
  public TestWarehouse delete(String name, String condition) {
    sql("DELETE FROM " + name + " WHERE " + condition);
    return replaceInStock(name, stock().table(name).where("(" + condition + ") IS NOT TRUE"));
  }

  /**
   * Runs a statement in the molap session, and gives stock Spark's table the rows of a query in its
   * own.
   */
  public TestWarehouse change(String name, String statement, String rowsAfter) {
    sql(statement);
    return replaceInStock(name, stock().sql(rowsAfter));
  }

  /** Runs an UPDATE of one column in both sessions. */
  public TestWarehouse update(String name, String column, String value, String condition) {
    sql("UPDATE %s SET %s = %s WHERE %s".formatted(name, column, value, condition));
    Dataset<Row> old = stock().table(name);
    return replaceInStock(
        name,
        old.withColumn(
            column,
            functions
                .expr("if(%s, %s, %s)".formatted(condition, value, column))
                .cast(old.schema().apply(column).dataType())));
  }

  /** Has writes refresh derived data, as they do for users. */
  public TestWarehouse refreshing() {
    spark().conf().unset("spark.molap.refresh.auto");
    return this;
  }

  /** The state of each layout, cube and index. */
  public List<Object> states() {
    return column("CALL molap.system.list_derived('db')", "state");
  }

  private List<Object> column(String statement, String name) {
    return sql(statement).stream().map(row -> row.<Object>getAs(name)).toList();
  }

  public QueryAssert assertThatQuery(String sql) {
    return sessions.assertThatQuery(sql);
  }

  public QueryAssert assertThatQuery(Function<SparkSession, Dataset<Row>> query) {
    return sessions.assertThatQuery(query);
  }

  /** Through a copy of the rows, since a view cannot refer to the view that it replaces. */
  private TestWarehouse replaceInStock(String name, Dataset<Row> rows) {
    stock().createDataFrame(rows.collectAsList(), rows.schema()).createOrReplaceTempView(name);
    return this;
  }
}
