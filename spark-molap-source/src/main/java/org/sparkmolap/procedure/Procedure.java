package org.sparkmolap.procedure;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** A procedure is its name, its parameters, its result columns and {@link #run}. */
abstract class Procedure {
  private final String name;
  private final String description;
  private final String resultColumns;
  private final List<ProcedureParameter> parameters;

  /**
   * @param resultColumns as in DDL: {@code "file STRING, rows BIGINT"}
   * @param parameters the required ones first
   */
  Procedure(
      String name, String description, String resultColumns, ProcedureParameter... parameters) {
    this.name = name;
    this.description = description;
    this.resultColumns = resultColumns;
    this.parameters = List.of(parameters);
  }

  /** Does the work, and says what it did in rows of Java values, as {@code RowFactory} makes. */
  abstract List<Row> run(Arguments arguments);

  static ProcedureParameter required(String name, DataType type) {
    return ProcedureParameter.in(name, type).build();
  }

  /** One that is NULL when left out. */
  static ProcedureParameter optional(String name, DataType type) {
    return ProcedureParameter.in(name, type).defaultValue("NULL").build();
  }

  final String name() {
    return name;
  }

  final String description() {
    return description;
  }

  final StructType resultSchema() {
    return StructType.fromDDL(resultColumns);
  }

  final List<ProcedureParameter> parameters() {
    return parameters;
  }
}
