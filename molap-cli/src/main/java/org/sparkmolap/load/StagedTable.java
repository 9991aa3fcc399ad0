package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import org.apache.spark.sql.types.StructType;

/** Text files that have been checked, and can be written as plain JSON Lines for Spark to read. */
sealed interface StagedTable permits CsvTable, JsonTable {
  /** The columns, under the names that {@link #write} gives them. */
  StructType stagedSchema();

  /** The names that the columns get in the table. */
  String[] names();

  /** Writes each row as a JSON object, and shows {@code synonyms} each text that it converts. */
  void write(JsonGenerator out, Synonyms synonyms) throws IOException;
}
