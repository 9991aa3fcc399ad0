package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.load.TextFile.Spot;

/** CSV files with the same columns. They are read twice: to find the types, and to convert. */
final class CsvTable implements StagedTable {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)(grand )?(totals?|totale|totaal|sum|summe|gesamt|合計):?");

  private final ReadOptions options;
  private final List<CsvFile> files = new ArrayList<>();
  private final List<TextColumn> columns;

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
            .map(name -> new ColumnProfile(name, EnumSet.allOf(Spelling.class), expected, options))
            .toList();
    for (CsvFile file : files) {
      AtomicReference<CsvRecords.Line> last = new AtomicReference<>();
      file.forEachRow(
          row -> {
            last.setPlain(row);
            for (int i = 0; i < profiles.size(); i++) {
              profiles.get(i).add(new Spot(file.file(), row.number(), field(row, i)));
            }
          });
      CsvRecords.Line row = last.getPlain();
      if (row != null) {
        noteTotal(new Spot(file.file(), row.number(), row.firstValue()), notes);
      }
    }
    Predicate<Spelling> preferred = preferred(profiles);
    columns = profiles.stream().map(profile -> profile.decide(preferred, notes)).toList();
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
  public void write(JsonGenerator out) throws IOException {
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

  /** It is loaded all the same, since a shop or a product may be called so. */
  private static void noteTotal(Spot first, Consumer<String> notes) {
    if (TOTAL.matcher(first.value()).matches()) {
      notes.accept(
          "the last row, on line %d, starts with %s; it is loaded, and counts in any sum"
              .formatted(first.line(), first.quoted()));
    }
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
    Set<Spelling> proven = ColumnProfile.proven(profiles);
    boolean pointIsUsual =
        !proven.contains(Spelling.DECIMAL_COMMA)
            && files.stream().noneMatch(file -> file.delimiter().equals(";"));
    return spelling ->
        proven.contains(spelling) || (spelling == Spelling.DECIMAL_POINT && pointIsUsual);
  }
}
