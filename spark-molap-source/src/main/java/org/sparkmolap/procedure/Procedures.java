package org.sparkmolap.procedure;

import java.util.List;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.procedures.BoundProcedure;
import org.apache.spark.sql.connector.catalog.procedures.UnboundProcedure;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.LifeCycle;

/** The list of all procedures. */
public final class Procedures {
  private static final String NAMESPACE = "system";

  private static final List<Procedure> ALL =
      List.of(
          // Path indexes
          new CreatePathIndex(),
          new RefreshIndex(),
          new ReorganizeIndex(),
          new ListIndexes(),
          new DropIndex(),
          // All derived data
          new Refresh(),
          new ListDerived(),
          // Upkeep of tables
          new ExpireSnapshots(),
          new RemoveOrphanFiles(),
          new RewriteDataFiles(),
          new Verify(),
          new RollbackToSnapshot(),
          // Φ layouts
          new PhiPartition(),
          new DropPhiPartition(),
          new ExplainPhi(),
          // Mirrors
          new CreateMirror(),
          new MirrorNamespace(),
          // Cubes
          new CreateCube(),
          new RefreshCube(),
          new DropCube());

  private Procedures() {}

  public static Identifier[] list(String[] namespace) {
    return ALL.stream()
        .filter(procedure -> namespace.length == 0 || isSystem(namespace))
        .map(Procedure::name)
        .sorted()
        .map(name -> Identifier.of(new String[] {NAMESPACE}, name))
        .toArray(Identifier[]::new);
  }

  /** An unknown name fails only when it is bound, because Spark hides why a load failed. */
  public static UnboundProcedure load(
      Identifier name, String catalog, Warehouse warehouse, LifeCycle derived) {
    return new UnboundProcedure() {
      @Override
      public String name() {
        return name.name();
      }

      @Override
      public String description() {
        return find(name).description();
      }

      @Override
      public BoundProcedure bind(StructType inputType) {
        return new SparkProcedure(find(name), catalog, warehouse, derived);
      }
    };
  }

  private static Procedure find(Identifier name) {
    for (Procedure procedure : ALL) {
      if (isSystem(name.namespace()) && procedure.name().equalsIgnoreCase(name.name())) {
        return procedure;
      }
    }
    throw SourceError.NO_SUCH_PROCEDURE
        .with(name, Names.choices("procedures", List.of(list(new String[0]))))
        .illegalArgument();
  }

  private static boolean isSystem(String[] namespace) {
    return namespace.length == 1 && namespace[0].equalsIgnoreCase(NAMESPACE);
  }
}
