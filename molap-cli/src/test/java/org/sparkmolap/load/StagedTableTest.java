package org.sparkmolap.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Reads text as far as it is staged, which needs no Spark. */
abstract class StagedTableTest {
  private static final Configuration HADOOP = new Configuration();

  @TempDir Path folder;
  String fileName = "t";

  /** Those of the last read. */
  final List<String> notes = new ArrayList<>();

  abstract StagedTable open(List<TextFile> files, ReadOptions options) throws IOException;

  String read(String text, String... flags) throws IOException {
    return read(text.getBytes(UTF_8), flags);
  }

  /** The table's type, and its rows as they are staged, without JSON's quotes. */
  String read(byte[] bytes, String... flags) throws IOException {
    notes.clear();
    ReadOptions options = new ReadOptions();
    new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(flags);
    Path file = Files.write(folder.resolve(fileName), bytes);
    TextFile text =
        new TextFile(
            FileSystem.getLocal(HADOOP), new org.apache.hadoop.fs.Path(file.toUri()), false);
    StagedTable table = open(List.of(text), options);
    StringWriter rows = new StringWriter();
    Synonyms synonyms = new Synonyms(0);
    try (JsonGenerator out = new JsonFactory().createGenerator(rows)) {
      table.write(out, synonyms);
    }
    synonyms.report(notes::add);
    StructType schema = new StructType();
    for (String name : table.names()) {
      schema = schema.add(name, table.stagedSchema().apply(schema.size()).dataType());
    }
    return schema.catalogString()
        + " "
        + rows.toString().replaceAll("(\\\\\\\\)|\\\\(\")|\"", "$1$2");
  }

  String report() {
    return String.join("\n", notes);
  }
}
