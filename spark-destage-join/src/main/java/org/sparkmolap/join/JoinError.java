package org.sparkmolap.join;

import org.sparkmolap.base.error.ErrorCondition;
import org.sparkmolap.base.error.SqlState;

/** The errors of the destaging join. */
enum JoinError implements ErrorCondition {
  UNSUPPORTED_JOIN_TYPE(
      SqlState.NOT_SUPPORTED,
      "Cannot run a <type> join as a destaging join: it is not supported. Leave it to" + " Spark.");

  private final SqlState sqlState;
  private final String template;

  JoinError(SqlState sqlState, String template) {
    this.sqlState = sqlState;
    this.template = template;
  }

  @Override
  public SqlState sqlState() {
    return sqlState;
  }

  @Override
  public String template() {
    return template;
  }
}
