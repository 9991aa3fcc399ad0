package org.sparkmolap.table.log;

import org.sparkmolap.base.error.MolapException;
import org.sparkmolap.error.SourceError;

/** Another writer's commit rules this one out. Nothing was committed. */
public final class CommitConflictException extends MolapException {
  private static final long serialVersionUID = 1L;

  /**
   * @param action such as "overwrite db.t"
   * @param reason what the other writer did
   */
  public CommitConflictException(String action, String reason) {
    super(SourceError.COMMIT_CONFLICT.with(action, reason), null);
  }
}
