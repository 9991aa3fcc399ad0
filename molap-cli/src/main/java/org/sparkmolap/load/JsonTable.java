package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** The JSON files of one table. They are read twice: to find the types, and to convert. */
final class JsonTable implements StagedTable {
  /** JSON has no dates. Any other string is meant as text. */
  private static final Set<Spelling> DATES = EnumSet.of(Spelling.DAY_FIRST, Spelling.MONTH_FIRST);

  private final List<JsonFile> files = new ArrayList<>();
  private final Map<String, TextColumn> converted = new HashMap<>();
  private StructType schema = new StructType();

  /**
   * @param expected the columns of the table that the rows will join
   */
  JsonTable(List<TextFile> texts, ReadOptions options, StructType expected, Consumer<String> notes)
      throws IOException {
    JsonShape rows = new JsonShape("");
    Map<String, ColumnProfile> profiles = new HashMap<>();
    Function<String, ColumnProfile> profile =
        name ->
            profiles.computeIfAbsent(name, key -> new ColumnProfile(key, DATES, expected, options));
    for (TextFile text : texts) {
      JsonFile file = new JsonFile(text, Encoding.of(text, options.encoding, notes));
      files.add(file);
      notes.accept(file.toString());
      file.forEachRow(
          in -> rows.addObject(file, in, (name, string) -> profile.apply(name).add(string)));
    }
    if (rows.fields().isEmpty()) {
      throw texts.get(0).fault("it holds no JSON object with a field.");
    }
    Set<Spelling> proven = ColumnProfile.proven(profiles.values());
    rows.fields()
        .forEach(
            (name, shape) -> {
              DataType type =
                  shape.holdsOnlyTextOrNull()
                      ? convert(profile.apply(name).decide(proven::contains, notes))
                      : shape.type(notes);
              schema = schema.add(name, type);
            });
  }

  @Override
  public StructType stagedSchema() {
    return schema;
  }

  @Override
  public String[] names() {
    return schema.fieldNames();
  }

  @Override
  public void write(JsonGenerator out) throws IOException {
    for (JsonFile file : files) {
      file.forEachRow(in -> copyRow(in, out));
    }
  }

  private DataType convert(TextColumn column) {
    if (column.spelling() != null) {
      converted.put(column.name(), column);
    }
    return column.type();
  }

  private void copyRow(JsonParser in, JsonGenerator out) throws IOException {
    for (int depth = 0; ; in.nextToken()) {
      JsonToken token = in.currentToken();
      TextColumn column =
          depth == 1 && token == JsonToken.VALUE_STRING ? converted.get(in.currentName()) : null;
      if (column != null) {
        column.write(in.getText(), out);
      } else if (in.isNaN()) {
        out.writeNull();
      } else if (token.isNumeric()) {
        out.writeNumber(in.getText());
      } else {
        out.copyCurrentEvent(in);
      }
      depth += token.isStructStart() ? 1 : 0;
      if (token.isStructEnd() && --depth == 0) {
        return;
      }
    }
  }
}
