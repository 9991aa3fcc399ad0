package org.sparkmolap.feed;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.spark.sql.connector.read.streaming.Offset;
import org.sparkmolap.error.SourceError;

/**
 * How far a stream has read, as its checkpoint stores it. A stream reads <em>steps</em>: perhaps
 * all rows of one snapshot, and then what each later commit changed.
 *
 * @param origin the version of the first step. Every position has it, since Spark stores no start
 *     for the first batch.
 * @param whole whether the first step is all rows of that version
 * @param version of the step that comes next
 * @param files how many of that step's files have been read
 */
record Position(String tableId, long origin, boolean whole, long version, long files) {
  /** Stands for the origin of whichever position ends the first batch. */
  static final Position UNDECIDED = new Position("", 0, false, 0, 0);

  private static final ObjectMapper JSON = new ObjectMapper();

  static Position parse(String json) {
    try {
      return JSON.readValue(json, Position.class);
    } catch (JsonProcessingException e) {
      throw SourceError.FOREIGN_CHECKPOINT
          .with("a molap table", "it holds the offset " + json)
          .illegalState(e);
    }
  }

  Position at(long otherVersion, long otherFiles) {
    return new Position(tableId, origin, whole, otherVersion, otherFiles);
  }

  Offset offset() {
    String json = JSON.valueToTree(this).toString();
    return new Offset() {
      @Override
      public String json() {
        return json;
      }
    };
  }
}
