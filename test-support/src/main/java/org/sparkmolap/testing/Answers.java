package org.sparkmolap.testing;

import static java.util.stream.Collectors.joining;
import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Renders rows as text that is equal exactly when the values are. */
public final class Answers {
  private Answers() {}

  /** One line for each row, in the rows' order. */
  public static List<String> lines(List<Row> rows) {
    return rows.stream().map(Answers::render).toList();
  }

  private static String render(@Nullable Object value) {
    if (value instanceof Row row) {
      return IntStream.range(0, row.size())
          .mapToObj(i -> render(row.get(i)))
          .collect(joining(", ", "(", ")"));
    }
    if (value instanceof scala.collection.Map<?, ?> map) {
      return asJava(map).entrySet().stream()
          .map(entry -> render(entry.getKey()) + ": " + render(entry.getValue()))
          .sorted()
          .collect(joining(", ", "{", "}"));
    }
    if (value instanceof scala.collection.Seq<?> array) {
      return asJava(array).stream().map(Answers::render).collect(joining(", ", "[", "]"));
    }
    if (value instanceof byte[] bytes) {
      return "x" + HexFormat.of().formatHex(bytes);
    }
    return value instanceof String text ? "'" + text + "'" : String.valueOf(value);
  }
}
