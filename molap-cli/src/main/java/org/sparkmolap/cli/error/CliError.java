package org.sparkmolap.cli.error;

import org.sparkmolap.base.error.ErrorCondition;
import org.sparkmolap.base.error.SqlState;

/** The errors of the command line and its loader. */
public enum CliError implements ErrorCondition {
  TWO_SOURCES_FOR_A_TABLE(
      SqlState.ALREADY_EXISTS,
      "Cannot load both <other> and <files> as <table>. Load one of them alone, with"
          + " --table."),
  TABLE_EXISTS(
      SqlState.ALREADY_EXISTS,
      "Cannot load <files>: the table <table> exists. Pass --mode append or --mode replace."),
  LOAD_FAILED(SqlState.WRONG_STATE, "Cannot load <files>: <why>"),
  TABLE_DROPPED(SqlState.WRONG_STATE, "Cannot load <files>: <table> was dropped."),
  TABLE_CREATED_MEANWHILE(
      SqlState.ALREADY_EXISTS, "Cannot load <table>: another writer has made it."),
  LOSSY_APPEND(
      SqlState.INVALID_ARGUMENT,
      "Cannot load <files>: <why>. Mend the values, or load into a new table."),
  NO_SUCH_SCRIPT(SqlState.NOT_FOUND, "Cannot run <file>: there is no such file to read."),
  EMPTY_WAREHOUSE(
      SqlState.NOT_FOUND,
      "Cannot <command>: there are no tables in <warehouse>. Pass --warehouse, or run molap"
          + " load first."),
  STUCK_LISTENERS(SqlState.WRONG_STATE, "Cannot measure a query: Spark's listeners are stuck."),
  UNREADABLE_INPUT(SqlState.INVALID_ARGUMENT, "Cannot load <file>: <whyAndMend>");

  private final SqlState sqlState;
  private final String template;

  CliError(SqlState sqlState, String template) {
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
