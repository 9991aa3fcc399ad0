package org.sparkmolap.table;

import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** A commit may have happened or may yet happen, so the files that it names must be kept. */
public final class CommitStateUnknownException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  CommitStateUnknownException(Path file, @Nullable Throwable cause) {
    super(
        "Cannot confirm the commit of "
            + file
            + (cause == null ? ": it has already expired" : ": " + cause.getMessage())
            + ". Check whether the change is there before you run the statement again.",
        cause);
  }
}
