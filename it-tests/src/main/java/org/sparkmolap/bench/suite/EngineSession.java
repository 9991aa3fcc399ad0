package org.sparkmolap.bench.suite;

import java.sql.SQLException;
import org.sparkmolap.workload.Measurement;

/** A started engine, in which the workload's tables have their names. */
interface EngineSession extends AutoCloseable {
  /**
   * @param plan the plan as it was after the run; empty if the engine shows none
   * @param usesLayout whether some table was read from the Φ layout
   * @param shufflesUnderAJoin whether a shuffle is anywhere below a join
   */
  record Run(
      Measurement measurement, String plan, boolean usesLayout, boolean shufflesUnderAJoin) {}

  Run run(String sql) throws SQLException;

  @Override
  void close() throws SQLException;
}
