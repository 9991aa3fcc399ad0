package org.sparkmolap.load;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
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
    MDY
  }

  @Option(names = "--format", description = "parquet, csv or json. Default: by the file's name.")
  @Nullable Format format;

  @Option(names = "--encoding", paramLabel = "<name>", description = "Such as windows-1250.")
  @Nullable Charset encoding;

  @Option(names = "--delimiter", paramLabel = "<text>", description = "Such as ';', or tab.")
  @Nullable String delimiter;

  @Option(
      names = "--header-line",
      paramLabel = "<number>",
      description = "The line that names the columns; 0 if none does.")
  @Nullable Integer headerLine;

  @Option(names = "--decimal", paramLabel = "point|comma", description = "The decimal mark.")
  @Nullable DecimalMark decimalMark;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy",
      description = "Whether 03/04/2024 starts with the day or the month.")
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
}
