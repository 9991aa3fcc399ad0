package org.sparkmolap.bench.store;

import java.util.ArrayList;
import java.util.List;

/** Generated rows of 60 columns: a key, two dimensions, and numbers and texts of many sizes. */
final class WideRows {
  static final int COLUMNS = 60;

  private WideRows() {}

  static String query(long rows) {
    List<String> columns =
        new ArrayList<>(
            List.of(
                "id",
                "int(id * 100 DIV %d) AS day".formatted(rows),
                "pmod(xxhash64(id), 50000) AS customer"));
    for (int column = columns.size(); column < COLUMNS; column++) {
      String random =
          "pmod(xxhash64(id, %d), %d)".formatted(column, (long) Math.pow(10, 1 + column % 7));
      String value =
          switch (column % 4) {
            case 0 -> random;
            case 1 -> "int(" + random + ")";
            case 2 -> random + " / 100D";
            default -> "concat('text ', " + random + ")";
          };
      columns.add(value + " AS c" + column);
    }
    return "SELECT %s FROM range(%d)".formatted(String.join(", ", columns), rows);
  }
}
