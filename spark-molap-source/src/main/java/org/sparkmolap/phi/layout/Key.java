package org.sparkmolap.phi.layout;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.hash;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.pmod;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;

/** A key's columns in one of the {@link Frames}, and the types in which they are hashed. */
record Key(List<String> names, List<DataType> types) {

  Column bucket(int buckets) {
    return pmod(hash(each(this::value)), lit(buckets));
  }

  Column hasNoNull() {
    return all(i -> col(names.get(i)).isNotNull());
  }

  /** The key of each row, under names that let it stand beside a row of any table, and more. */
  Dataset<Row> renamed(Dataset<Row> rows, Column... more) {
    Column[] key = each(i -> value(i).as(renamed(i)));
    return rows.select(Stream.concat(Stream.of(key), Stream.of(more)).toArray(Column[]::new));
  }

  Column[] renamedColumns() {
    return each(i -> col(renamed(i)));
  }

  Column equalsRenamed() {
    return all(i -> value(i).equalTo(col(renamed(i))));
  }

  /** Joins rows to a frame of renamed keys, and keeps that frame's other columns. */
  Dataset<Row> join(Dataset<Row> rows, Dataset<Row> byKey, String type) {
    return rows.join(byKey, equalsRenamed(), type)
        .drop(IntStream.range(0, names.size()).mapToObj(Key::renamed).toArray(String[]::new));
  }

  private static String renamed(int index) {
    return "key" + index;
  }

  private Column value(int index) {
    return col(names.get(index)).cast(types.get(index));
  }

  private Column[] each(IntFunction<Column> column) {
    return IntStream.range(0, names.size()).mapToObj(column).toArray(Column[]::new);
  }

  private Column all(IntFunction<Column> condition) {
    return Stream.of(each(condition)).reduce(Column::and).orElseThrow();
  }
}
