package org.sparkmolap.table.log;

import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.error.MolapException;
import org.sparkmolap.error.SourceError;

/** A commit may have happened or may yet happen, so the files that it names must be kept. */
public final class CommitStateUnknownException extends MolapException {
  private static final long serialVersionUID = 1L;

  CommitStateUnknownException(Path file, @Nullable Throwable cause) {
    super(
        SourceError.COMMIT_STATE_UNKNOWN.with(
            file, cause == null ? "it has already expired" : cause.getMessage()),
        cause);
  }
}
