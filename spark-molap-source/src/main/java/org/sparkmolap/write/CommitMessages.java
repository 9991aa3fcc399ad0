package org.sparkmolap.write;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.internal.io.FileCommitProtocol;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.execution.datasources.WriteTaskResult;
import org.sparkmolap.table.storage.TaskResults;

/** Carries a task's result to the driver as bytes, in a class that even strict Kryo knows. */
final class CommitMessages {
  private CommitMessages() {}

  static WriterCommitMessage of(Serializable result) {
    return new WriteTaskResult(
        new FileCommitProtocol.TaskCommitMessage(TaskResults.encode(result)), null);
  }

  /** The results of the tasks that have finished. */
  static <R> Stream<R> results(WriterCommitMessage[] messages) {
    return Arrays.stream(messages)
        .filter(Objects::nonNull)
        .map(
            message ->
                TaskResults.<R>decode((byte[]) ((WriteTaskResult) message).commitMsg().obj()));
  }
}
