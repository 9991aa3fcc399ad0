package org.sparkmolap.base.error;

/** The kinds of error, with the SQLSTATE codes that JDBC clients and Spark give them. */
public enum SqlState {
  NOT_SUPPORTED("0A000"),
  CONSTRAINT_VIOLATED("23000"),
  CONFLICT("40001"),
  OUTCOME_UNKNOWN("40003"),
  INVALID_ARGUMENT("42616"),
  NOT_FOUND("42704"),
  ALREADY_EXISTS("42710"),
  OUT_OF_RESOURCES("53000"),
  LIMIT_EXCEEDED("54000"),
  WRONG_STATE("55000"),
  IO_ERROR("58030"),
  DATA_CORRUPTED("XX001");

  private final String code;

  SqlState(String code) {
    this.code = code;
  }

  public String code() {
    return code;
  }
}
