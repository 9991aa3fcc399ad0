package org.sparkmolap.load;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the user says about the files. Whatever is left out is detected. */
public final class ReadOptions {
  enum DecimalMark {
    POINT,
    COMMA
  }

  enum DateOrder {
    DMY,
    MDY,
    YMD
  }

  /** What stands before a quote inside quotes. */
  enum Escape {
    QUOTE,
    BACKSLASH
  }

  @Option(names = "--format", description = "parquet, csv or json. Default: by the file's name.")
  @Nullable Format format;

  @Option(names = "--encoding", paramLabel = "<name>", description = "Such as windows-1250.")
  @Nullable Charset encoding;

  @Option(names = "--delimiter", paramLabel = "<text>", description = "Such as ';', or tab.")
  @Nullable String delimiter;

  @Option(
      names = "--escape",
      paramLabel = "quote|backslash",
      description = "What stands before a quote inside quotes.")
  @Nullable Escape escape;

  @Option(
      names = "--keep-spaces",
      description = "Keep the spaces and line breaks of CSV text as written.")
  boolean keepSpaces;

  @Option(
      names = "--header-line",
      paramLabel = "<number>",
      description = "The line that names the columns; 0 if none does.")
  @Nullable Integer headerLine;

  @Option(names = "--decimal", paramLabel = "point|comma", description = "The decimal mark.")
  @Nullable DecimalMark decimalMark;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy|ymd",
      description = "Whether 03/04/05 starts with the day, the month or the year.")
  @Nullable DateOrder dateOrder;

  @Option(
      names = "--null",
      paramLabel = "<text>",
      description = "A value that means NULL in every CSV column. May be repeated.")
  List<String> nulls = new ArrayList<>();

  @Option(
      names = "--text",
      split = ",",
      paramLabel = "<column>",
      description = "Columns to keep as text, whatever they look like.")
  List<String> textColumns = new ArrayList<>();

  Optional<Format> formatOf(Path file) {
    return Optional.ofNullable(format).or(() -> Format.of(file.getName()));
  }

  /**
   * The type that the user or the table asks of a field, or null if neither does.
   *
   * @param path the field's name after those of the structs around it
   * @param parent the table's type for the row or the struct that holds the field
   */
  @Nullable DataType expectedType(String path, String name, @Nullable DataType parent) {
    if (textColumns.stream().anyMatch(path::equalsIgnoreCase)) {
      return DataTypes.StringType;
    }
    if (!(parent instanceof StructType struct)) {
      return null;
    }
    return Stream.of(struct.fields())
        .filter(field -> field.name().equalsIgnoreCase(name))
        .map(StructField::dataType)
        .findFirst()
        .orElse(null);
  }
}
