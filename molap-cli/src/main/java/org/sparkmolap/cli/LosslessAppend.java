package org.sparkmolap.cli;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.concat;
import static org.apache.spark.sql.functions.get;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DatetimeType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.FractionalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;
import org.sparkmolap.cli.error.CliError;

/**
 * An INSERT rounds 1.005 into two places, drops digits in a DOUBLE and cuts the time from a date,
 * all without a word. This looks for a value that does not come back from the table's type.
 */
final class LosslessAppend {
  private final String zone;
  private final Consumer<String> notes;

  private LosslessAppend(String zone, Consumer<String> notes) {
    this.zone = zone;
    this.notes = notes;
  }

  /** Throws unless the table's columns can hold every value of the rows. */
  static void check(String files, Dataset<Row> rows, StructType table, Consumer<String> notes) {
    String zone = rows.sparkSession().conf().get("spark.sql.session.timeZone");
    Optional<Column> loss =
        new LosslessAppend(zone, notes).inFields(Optional.empty(), "", rows.schema(), table);
    List<Row> lost =
        loss.map(why -> rows.select(why.as("why")).where("why IS NOT NULL").takeAsList(1))
            .orElse(List.of());
    if (!lost.isEmpty()) {
      throw CliError.LOSSY_APPEND.with(files, lost.get(0).getString(0)).illegalArgument();
    }
  }

  /** Words the loss, and is NULL where there is none. Empty if no value could be lost. */
  private Optional<Column> loss(Column value, String path, DataType from, DataType to) {
    if (from instanceof StructType found && to instanceof StructType table) {
      return inFields(Optional.of(value), path + ".", found, table);
    }
    if (from instanceof ArrayType found && to instanceof ArrayType table) {
      return inElements(value, path + "[]", found.elementType(), table.elementType());
    }
    if (from instanceof MapType found && to instanceof MapType table) {
      return first(
          Stream.of(
              inElements(functions.map_keys(value), path, found.keyType(), table.keyType()),
              inElements(functions.map_values(value), path, found.valueType(), table.valueType())));
    }
    // Text holds any value, and Spark refuses the types that it cannot store.
    if (from.equals(to)
        || to instanceof StringType
        || !Cast.canANSIStoreAssign(from, to)
        || !Cast.canTryCast(to, from)) {
      return Optional.empty();
    }
    if (from instanceof DatetimeType
        && (from instanceof TimestampType || to instanceof TimestampType)) {
      notes.accept(
          "%s: %s becomes the table's %s in the time zone %s (--conf spark.sql.session.timeZone sets it)"
              .formatted(path, from.sql(), to.sql(), zone));
    }
    Column stored = value.try_cast(to);
    // A FLOAT holds 0.1 in the sense that it prints as 0.1.
    boolean asPrinted =
        from instanceof FractionalType
            && !(from instanceof FloatType)
            && (to instanceof FloatType || to instanceof DoubleType);
    Column back = (asPrinted ? stored.cast(DataTypes.StringType) : stored).try_cast(from);
    return Optional.of(
        when(
            functions.not(back.eqNullSafe(value)),
            concat(
                lit("its column " + path + " holds "),
                value.cast(DataTypes.StringType),
                lit(", which the table's " + to.sql() + " cannot hold exactly"))));
  }

  /**
   * @param struct empty for the row itself
   */
  private Optional<Column> inFields(
      Optional<Column> struct, String prefix, StructType found, StructType table) {
    Stream.Builder<Optional<Column>> losses = Stream.builder();
    for (StructField from : found.fields()) {
      for (StructField to : table.fields()) {
        String name = from.name();
        if (name.equalsIgnoreCase(to.name())) {
          Column value =
              struct
                  .map(parent -> parent.getField(name))
                  .orElseGet(() -> col(QuotingUtils.quoteIdentifier(name)));
          losses.add(loss(value, prefix + name, from.dataType(), to.dataType()));
        }
      }
    }
    return first(losses.build());
  }

  private Optional<Column> inElements(Column array, String path, DataType from, DataType to) {
    if (from.equals(to)) {
      return Optional.empty();
    }
    Column losses =
        functions.transform(
            array,
            element -> loss(element, path, from, to).orElse(lit(null).cast(DataTypes.StringType)));
    return Optional.of(get(functions.array_compact(losses), lit(0)));
  }

  private static Optional<Column> first(Stream<Optional<Column>> losses) {
    Column[] possible = losses.flatMap(Optional::stream).toArray(Column[]::new);
    return possible.length == 0 ? Optional.empty() : Optional.of(coalesce(possible));
  }
}
