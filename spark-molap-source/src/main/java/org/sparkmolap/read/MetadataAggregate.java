package org.sparkmolap.read;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.connector.expressions.Expression;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.aggregate.AggregateFunc;
import org.apache.spark.sql.connector.expressions.aggregate.Aggregation;
import org.apache.spark.sql.connector.expressions.aggregate.Count;
import org.apache.spark.sql.connector.expressions.aggregate.CountStar;
import org.apache.spark.sql.connector.expressions.aggregate.Max;
import org.apache.spark.sql.connector.expressions.aggregate.Min;
import org.apache.spark.sql.connector.read.LocalScan;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.read.filter.ScanColumns;
import org.sparkmolap.table.FileSet;

/** COUNT, MIN and MAX over all rows, answered from the files' summaries without a task. */
record MetadataAggregate(StructType readSchema, InternalRow row) implements LocalScan {

  private record Answer(DataType type, @Nullable Object value) {}

  /** The answer, if the summaries give all of it exactly. */
  static Optional<MetadataAggregate> of(Aggregation aggregation, FileSet files) {
    if (aggregation.groupByExpressions().length > 0) {
      return Optional.empty();
    }
    StructType schema = new StructType();
    List<@Nullable Object> values = new ArrayList<>();
    for (AggregateFunc function : aggregation.aggregateExpressions()) {
      Optional<Answer> answer = answer(function, files);
      if (answer.isEmpty()) {
        return Optional.empty();
      }
      schema = schema.add(function.describe(), answer.get().type());
      values.add(answer.get().value());
    }
    return Optional.of(new MetadataAggregate(schema, new GenericInternalRow(values.toArray())));
  }

  @Override
  public InternalRow[] rows() {
    return new InternalRow[] {row};
  }

  @Override
  public String description() {
    return "MolapMetadata " + String.join(", ", readSchema.fieldNames());
  }

  private static Optional<Answer> answer(AggregateFunc function, FileSet files) {
    if (function instanceof CountStar) {
      return Optional.of(new Answer(DataTypes.LongType, files.rows()));
    }
    if (function instanceof Count count && !count.isDistinct()) {
      return field(count.column(), files).flatMap(field -> count(files.summary(field), files));
    }
    // The summaries do not tell which values the deleted rows had.
    if ((function instanceof Min || function instanceof Max) && files.hiddenRows() == 0) {
      return field(function.children()[0], files)
          .flatMap(field -> extreme(field, files, function instanceof Min));
    }
    return Optional.empty();
  }

  private static Optional<Answer> count(ColumnSummary column, FileSet files) {
    if (column.nulls() == 0) {
      return Optional.of(new Answer(DataTypes.LongType, files.rows()));
    }
    return files.hiddenRows() == 0
        ? Optional.of(new Answer(DataTypes.LongType, column.values()))
        : Optional.empty();
  }

  private static Optional<Answer> extreme(StructField field, FileSet files, boolean least) {
    DataType type = field.dataType();
    if (!StorableTypes.isOrdered(type) || type instanceof UserDefinedType) {
      return Optional.empty();
    }
    ColumnSummary summary = files.summary(field);
    if (summary.values() == 0) {
      return Optional.of(new Answer(type, null));
    }
    return (least ? summary.min(type) : summary.max(type)).map(value -> new Answer(type, value));
  }

  private static Optional<StructField> field(Expression column, FileSet files) {
    return column instanceof NamedReference reference
        ? ScanColumns.find(files.schema(), List.of(reference.fieldNames()))
        : Optional.empty();
  }
}
