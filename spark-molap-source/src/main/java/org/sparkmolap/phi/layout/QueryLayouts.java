package org.sparkmolap.phi.layout;

import java.util.Collection;
import java.util.Optional;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.apache.spark.sql.catalyst.plans.logical.WindowGroupLimit;
import org.sparkmolap.read.DerivedFiles;
import org.sparkmolap.table.EarlyAnswers;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.storage.Location;

/** Finds the layout for a query, in few requests to a remote store. */
public final class QueryLayouts {
  private record LayoutOf(Location root) {}

  private QueryLayouts() {}

  /**
   * Whether an operator brings rows with equal keys together, which a layout may have done already.
   */
  public static boolean mayServe(LogicalPlan operator) {
    return operator instanceof Join
        || operator instanceof Window
        || operator instanceof WindowGroupLimit
        || (operator instanceof Aggregate aggregate && aggregate.groupingExpressions().nonEmpty());
  }

  /** Starts to read a namespace's layout, and what planning will want of it for these tables. */
  public static void askEarly(Namespace namespace, Collection<Table> tables) {
    Location root = namespace.layoutLocation();
    EarlyAnswers.ask(
        new LayoutOf(root),
        () -> {
          Optional<Layout> layout = current(namespace);
          for (Table table : tables) {
            layout
                .filter(found -> table.namespace().equals(Optional.of(namespace)))
                .map(found -> found.tables().get(table.name().orElseThrow().name()))
                .ifPresent(part -> part.fileSet(root).readAhead());
          }
          if (layout.isPresent() && !namespace.storage().movesAtomically(root.path())) {
            DerivedFiles.listAhead(root);
          }
          return layout;
        });
  }

  /** The layout that the query which this thread plans may use. */
  public static Optional<Layout> of(Namespace namespace) {
    return EarlyAnswers.answer(new LayoutOf(namespace.layoutLocation()), () -> current(namespace));
  }

  /**
   * An object store takes six requests to say that a log is missing, and one to list the namespace.
   */
  private static Optional<Layout> current(Namespace namespace) {
    CommitLog<Layout> log = Layout.log(namespace);
    return namespace.storage().client().isRemote()
            && !log.wasSeen()
            && !namespace.storage().names(namespace.folder()).contains(log.root().getName())
        ? Optional.empty()
        : log.current();
  }
}
