package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.load.CsvRecords.Field;
import org.sparkmolap.load.CsvRecords.Line;
import org.sparkmolap.load.TextFile.Spot;

/** CSV files with the same columns. They are read twice: to find the types, and to convert. */
final class CsvTable implements StagedTable {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)(grand )?(totals?|totale|totaal|sum|summe|gesamt|合計):?");

  private final List<CsvFile> files;
  private final List<CsvColumn> fields = new ArrayList<>();
  private final List<TextColumn> columns;
  private boolean hasBareFields;

  /**
   * @param expected the columns of the table that the rows will join
   */
  CsvTable(List<TextFile> texts, ReadOptions options, StructType expected, Consumer<String> notes)
      throws IOException {
    files = new CsvDetector(options, notes).detect(texts);
    files.forEach(this::checkColumns);
    files.stream().map(CsvFile::toString).distinct().forEach(notes);
    for (String name : files.get(0).columns()) {
      fields.add(
          new CsvColumn(name, fields.size(), options.expectedType(name, name, expected), options));
    }
    Tally emptyRows = new Tally();
    for (CsvFile file : files) {
      profile(file, emptyRows, notes);
    }
    emptyRows.report("left out rows that hold no value", notes);
    Predicate<Spelling> preferred = preferred();
    columns = fields.stream().map(field -> field.decide(preferred, hasBareFields, notes)).toList();
  }

  /** The names are numbers, which are short. */
  @Override
  public StructType stagedSchema() {
    StructType schema = new StructType();
    for (TextColumn column : columns) {
      schema = schema.add(String.valueOf(schema.size()), column.type());
    }
    return schema;
  }

  @Override
  public String[] names() {
    return columns.stream().map(TextColumn::name).toArray(String[]::new);
  }

  @Override
  public void write(JsonGenerator out, Synonyms synonyms) throws IOException {
    String[] keys = stagedSchema().fieldNames();
    for (CsvFile file : files) {
      file.forEachRow(
          row -> {
            out.writeStartObject();
            for (int i = 0; i < keys.length; i++) {
              out.writeFieldName(keys[i]);
              String value = fields.get(i).value(row);
              if (value == null) {
                out.writeNull();
              } else {
                columns.get(i).write(file.spot(row, value), synonyms, out);
              }
            }
            out.writeEndObject();
          },
          empty -> {});
    }
  }

  private void profile(CsvFile file, Tally emptyRows, Consumer<String> notes) throws IOException {
    hasBareFields |= file.file().isNamedBySpark();
    AtomicReference<Line> last = new AtomicReference<>();
    file.forEachRow(
        row -> {
          last.setPlain(row);
          hasBareFields =
              hasBareFields
                  || (fields.size() > 1
                      && !row.fields().subList(0, fields.size()).stream().allMatch(Field::quoted));
          fields.forEach(field -> field.add(file, row));
        },
        emptyRows::add);
    Line row = last.getPlain();
    if (row != null) {
      row.values().stream()
          .filter(value -> !value.isBlank())
          .findFirst()
          .ifPresent(first -> noteTotal(file.spot(row, first), notes));
    }
  }

  /** It is loaded all the same, since a shop or a product may be called so. */
  private static void noteTotal(Spot first, Consumer<String> notes) {
    if (TOTAL.matcher(first.value()).matches()) {
      notes.accept(
          "the last row, on %s, starts with %s; it is loaded, and counts in any sum"
              .formatted(first.place(), first.quoted()));
    }
  }

  private void checkColumns(CsvFile file) {
    CsvFile first = files.get(0);
    if (!file.columns().equals(first.columns())) {
      throw file.file()
          .fault(
              "its columns are %s, but those of %s are %s. Load them as separate tables."
                  .formatted(file.columns(), first.file().path().getName(), first.columns()));
    }
  }

  /**
   * A file spells its columns alike, so one column may settle another. Failing that, a point is a
   * decimal point, except in a file with semicolons, which come from places where it may not be.
   */
  private Predicate<Spelling> preferred() {
    Set<Spelling> proven =
        ColumnProfile.proven(fields.stream().map(field -> field.profile).toList());
    boolean pointIsUsual =
        !proven.contains(Spelling.DECIMAL_COMMA)
            && files.stream().noneMatch(file -> file.dialect().delimiter().equals(";"));
    return spelling ->
        proven.contains(spelling) || (spelling == Spelling.DECIMAL_POINT && pointIsUsual);
  }
}
