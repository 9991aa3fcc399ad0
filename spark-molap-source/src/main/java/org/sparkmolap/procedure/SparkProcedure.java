package org.sparkmolap.procedure;

import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.catalog.procedures.BoundProcedure;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.connector.read.Scan;
import org.sparkmolap.table.CatalogNames;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.LifeCycle;

/** A {@link Procedure} of one catalog, as Spark calls it. */
record SparkProcedure(Procedure procedure, String catalog, Warehouse warehouse, LifeCycle derived)
    implements BoundProcedure {

  @Override
  public String name() {
    return procedure.name();
  }

  @Override
  public String description() {
    return procedure.description();
  }

  @Override
  public ProcedureParameter[] parameters() {
    return procedure.parameters().toArray(ProcedureParameter[]::new);
  }

  @Override
  public boolean isDeterministic() {
    return false;
  }

  @Override
  public Iterator<Scan> call(InternalRow input) {
    CatalogNames names = new CatalogNames(SparkSession.active(), catalog, warehouse);
    Arguments arguments = new Arguments(procedure, input, names, derived);
    return List.<Scan>of(new DriverRows(procedure.resultSchema(), procedure.run(arguments)))
        .iterator();
  }
}
