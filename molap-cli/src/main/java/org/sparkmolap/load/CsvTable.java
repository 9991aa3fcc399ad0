package org.sparkmolap.load;

import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.load.TextFile.Spot;

/** CSV files with the same columns. They are read twice: to find the types, and to convert. */
final class CsvTable {
  private final ReadOptions options;
  private final List<CsvFile> files = new ArrayList<>();
  private final List<CsvColumn> columns;

  /**
   * @param expected the columns of the table that the rows will join
   */
  CsvTable(List<TextFile> texts, ReadOptions options, StructType expected, Consumer<String> notes)
      throws IOException {
    this.options = options;
    for (TextFile text : texts) {
      add(CsvFile.detect(text, options, notes));
    }
    files.stream().map(CsvFile::toString).distinct().forEach(notes);
    List<ColumnProfile> profiles =
        files.get(0).columns().stream()
            .map(name -> new ColumnProfile(name, expectedType(name, expected), options))
            .toList();
    for (CsvFile file : files) {
      file.forEachRow(
          row -> {
            for (int i = 0; i < profiles.size(); i++) {
              profiles.get(i).add(new Spot(file.file(), row.number(), field(row, i)));
            }
          });
    }
    Predicate<Spelling> preferred = preferred(profiles);
    columns = profiles.stream().map(profile -> profile.decide(preferred, notes)).toList();
  }

  /** The columns under the names that {@link #write} gives them, which are short and plain. */
  StructType stagedSchema() {
    StructType schema = new StructType();
    for (CsvColumn column : columns) {
      schema = schema.add(String.valueOf(schema.size()), column.type());
    }
    return schema;
  }

  String[] names() {
    return columns.stream().map(CsvColumn::name).toArray(String[]::new);
  }

  /** Writes each row as a JSON object. */
  void write(JsonGenerator out) throws IOException {
    String[] keys = stagedSchema().fieldNames();
    for (CsvFile file : files) {
      file.forEachRow(
          row -> {
            out.writeStartObject();
            for (int i = 0; i < keys.length; i++) {
              out.writeFieldName(keys[i]);
              columns.get(i).write(field(row, i), out);
            }
            out.writeEndObject();
          });
    }
  }

  private Optional<DataType> expectedType(String column, StructType expected) {
    if (options.textColumns.stream().anyMatch(column::equalsIgnoreCase)) {
      return Optional.of(DataTypes.StringType);
    }
    return Stream.of(expected.fields())
        .filter(field -> field.name().equalsIgnoreCase(column))
        .map(StructField::dataType)
        .findFirst();
  }

  private void add(CsvFile file) {
    if (!files.isEmpty() && !file.columns().equals(files.get(0).columns())) {
      throw file.file()
          .fault(
              "its columns are %s, but those of %s are %s. Load them as separate tables."
                  .formatted(
                      file.columns(),
                      files.get(0).file().path().getName(),
                      files.get(0).columns()));
    }
    files.add(file);
  }

  private String field(CsvRecords.Line row, int column) {
    String field = row.fields().get(column);
    return options.nulls.contains(field) ? "" : field;
  }

  /**
   * A file spells its columns alike, so one column may settle another. Failing that, a point is a
   * decimal point, except in a file with semicolons, which come from places where it may not be.
   */
  private Predicate<Spelling> preferred(List<ColumnProfile> profiles) {
    Set<Spelling> proven =
        profiles.stream().flatMap(profile -> profile.evidence().stream()).collect(toSet());
    boolean pointIsUsual =
        !proven.contains(Spelling.DECIMAL_COMMA)
            && files.stream().noneMatch(file -> file.delimiter().equals(";"));
    return spelling ->
        proven.contains(spelling) || (spelling == Spelling.DECIMAL_POINT && pointIsUsual);
  }
}
