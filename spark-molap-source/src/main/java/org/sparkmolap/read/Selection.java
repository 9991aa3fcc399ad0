package org.sparkmolap.read;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.read.filter.Condition;
import org.sparkmolap.read.filter.Condition.Constant;
import org.sparkmolap.read.filter.FilterTranslator;
import org.sparkmolap.read.filter.Junction;
import org.sparkmolap.read.filter.ScanColumns;
import org.sparkmolap.table.DataFile;

/**
 * The columns and rows that a scan wants.
 *
 * @param slots the fields to decode, with their ids; the first {@code outputs} are returned
 */
record Selection(List<StructField> slots, int outputs, Condition condition)
    implements Serializable {

  static Selection of(StructType schema, StructType wanted, List<Expression> filters) {
    ScanColumns columns =
        new ScanColumns(Arrays.asList(ScanColumns.project(schema, wanted).fields()));
    FilterTranslator translator = new FilterTranslator(schema, columns);
    Condition condition = Junction.and(filters.stream().map(translator::translate).toList());
    return new Selection(columns.slots(), wanted.size(), condition);
  }

  /** The same columns, of those rows that pass a further condition. */
  Selection and(Condition further) {
    return new Selection(slots, outputs, Junction.and(List.of(condition, further)));
  }

  List<StructField> output() {
    return slots.subList(0, outputs);
  }

  boolean mayMatch(DataFile file) {
    try {
      return file.rows() > 0
          && condition.given(slot -> file.summaries().get(FieldIds.id(slots.get(slot))))
              != Constant.NEVER;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
