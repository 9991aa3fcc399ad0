package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.types.StructType;

/** The JSON files of one table. They are read twice: to find the types, and to convert. */
final class JsonTable implements StagedTable {
  private final List<JsonFile> files = new ArrayList<>();
  private final JsonShape rows;
  private final StructType schema;

  /**
   * @param expected the columns of the table that the rows will join
   */
  JsonTable(
      List<TextFile> texts, JsonShape.Rules rules, StructType expected, Consumer<String> notes)
      throws IOException {
    rows = JsonShape.ofRows(expected, rules);
    for (TextFile text : texts) {
      JsonFile file = new JsonFile(text, Encoding.of(text, rules.options().encoding, notes));
      files.add(file);
      notes.accept(file.toString());
      file.forEachRow(in -> rows.add(file, in));
    }
    if (!rows.hasFields()) {
      throw texts.get(0).fault("it holds no JSON object with a field. Export it again.");
    }
    schema = rows.decideFields(notes);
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
  public void write(JsonGenerator out, Synonyms synonyms) throws IOException {
    for (JsonFile file : files) {
      file.forEachRow(in -> rows.write(file, in, synonyms, out));
    }
  }
}
