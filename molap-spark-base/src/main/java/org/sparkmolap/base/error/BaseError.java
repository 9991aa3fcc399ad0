package org.sparkmolap.base.error;

/** The errors of settings, of spilling and of starting up. */
public enum BaseError implements ErrorCondition {
  UNSUPPORTED_SPARK(
      SqlState.NOT_SUPPORTED,
      "Cannot start spark-molap on Spark <version>: this jar supports Spark <supported>."
          + " Use one of those, or a release of spark-molap for this Spark."),
  INVALID_SWITCH(
      SqlState.INVALID_ARGUMENT,
      "Cannot use <key> = '<value>': it is not a boolean. Set it to true or false."),
  SPILL_WRITE_FAILED(
      SqlState.IO_ERROR,
      "Cannot spill <operator> to <folder>: the disk is full or cannot be written (<why>)."
          + " Free some space there, or set spark.local.dir to a larger disk."),
  SPILL_READ_FAILED(
      SqlState.IO_ERROR,
      "Cannot read <operator>'s spill file <file>: <why>. Check that disk, and run the"
          + " query again."),
  INVALID_QUANTITY(
      SqlState.INVALID_ARGUMENT,
      "Cannot use <key> = '<value>': it is not <kind> <range>. Set it to one such as"
          + " <example>.");

  private final SqlState sqlState;
  private final String template;

  BaseError(SqlState sqlState, String template) {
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
