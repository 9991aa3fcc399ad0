package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.testing.TestSpark;
import org.sparkmolap.workload.Answer;
import org.sparkmolap.workload.MolapTables;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.Workload;

/** A workload in a new warehouse, with its keys, beside the same rows in stock Spark. */
final class LoadedWorkload {
  final SparkSession molap;
  final SparkSession stock;
  private final MolapTables tables;
  private final Map<String, String> queries;
  private final Map<String, Answer> stockAnswers = new HashMap<>();

  LoadedWorkload(SparkContext context, ParquetTables parquet) {
    this(context, parquet, TestSpark.newFolder().toString());
  }

  LoadedWorkload(SparkContext context, ParquetTables parquet, String warehouse) {
    Workload workload = parquet.workload();
    queries = workload.queries();
    stock = Sessions.stock(context);
    parquet.createViews(stock);
    molap = Sessions.molap(context, warehouse);
    tables = new MolapTables(molap, workload);
    workload.tables().forEach(table -> tables.load(table, parquet.read(molap, table), Map.of()));
    tables.declareKeys();
  }

  /** Writes the workload to a new folder, in the shared local context. */
  static ParquetTables generate(Workload workload) {
    ParquetTables parquet = new ParquetTables(workload, TestSpark.newFolder());
    SparkSession spark = TestSpark.stock();
    workload.tables().forEach(table -> parquet.generate(spark, table));
    return parquet;
  }

  void layOut(String placements, int buckets) {
    tables.layOut(Map.of("placements", placements, "buckets", String.valueOf(buckets)));
  }

  /** With broadcasts, tables as small as these would never be joined by the layout. */
  void broadcasts(boolean allowed) {
    if (allowed) {
      molap.conf().unset("spark.sql.autoBroadcastJoinThreshold");
    } else {
      molap.conf().set("spark.sql.autoBroadcastJoinThreshold", -1);
    }
  }

  /** Asserts that the query gives stock Spark's types and rows, and returns its final plan. */
  SparkPlan assertMatchesStockSpark(String query) {
    Dataset<Row> ours = molap.sql(queries.get(query));
    Answer answer = Answer.ofRows(ours.collectAsList());
    SparkPlan plan = ours.queryExecution().executedPlan();
    assertThat(ours.schema().catalogString())
        .as(query)
        .isEqualTo(stock.sql(queries.get(query)).schema().catalogString());
    assertThat(answer.agreesWith(stockAnswer(query)))
        .as(
            () ->
                "%s gave%n%s%nand not%n%s%nby%n%s"
                    .formatted(query, answer, stockAnswer(query), plan))
        .isTrue();
    return plan;
  }

  Answer stockAnswer(String query) {
    return stockAnswers.computeIfAbsent(
        query, name -> Answer.ofRows(stock.sql(queries.get(name)).collectAsList()));
  }
}
