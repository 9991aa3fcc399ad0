package org.sparkmolap.table;

/** Another writer's commit rules this one out. Nothing was committed. */
public final class CommitConflictException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /**
   * @param action such as "overwrite db.t"
   * @param reason what the other writer did
   */
  public CommitConflictException(String action, String reason) {
    super("Cannot " + action + ": " + reason + ". Nothing was changed; run the statement again.");
  }
}
