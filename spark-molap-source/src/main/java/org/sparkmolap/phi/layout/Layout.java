package org.sparkmolap.phi.layout;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.sparkmolap.partition.keys.KeyGraph;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.partition.keys.RoleSet;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.log.CommitLog;

/**
 * One commit of a namespace's layout. It is consistent in itself, so a query may use each table's
 * part for as long as that one table is unchanged.
 *
 * @param graph the keys and the sizes from which the roles were chosen
 * @param tables every table that has a role, by name
 */
public record Layout(
    Request request, KeyGraph graph, int buckets, List<Role> roles, Map<String, TablePart> tables) {

  /** A table that has at most one in so many of all rows may be overwritten whole. */
  private static final int SMALL_TABLE_SHARE = 10;

  public static CommitLog<Layout> log(Namespace namespace) {
    return new CommitLog<>(namespace.storage(), namespace.layoutFolder(), Layout.class);
  }

  public List<Role> rolesOf(String table) {
    return roles.stream().filter(role -> role.table().equals(table)).toList();
  }

  public TablePart part(String table) {
    return Objects.requireNonNull(tables.get(table), table);
  }

  /** Whether a query that reads this snapshot of the role's table may read the role instead. */
  public boolean serves(Role role, Snapshot snapshot) {
    return !role.stored() || part(role.table()).version().equals(snapshot.dataVersion());
  }

  /**
   * Whether a refresh can take in a table's changes, and that for much less than a new layout would
   * cost.
   */
  boolean follows(String table, RowChanges changes) {
    long all = graph.tables().stream().mapToLong(KeyGraph.Table::rows).sum();
    return part(table).suits(changes.added().schema())
        && !(changes.overwritten() && changes.removed().rows() > all / SMALL_TABLE_SHARE);
  }

  /** The roles, with what is expected of them. */
  public RoleSet roleSet() {
    return new RoleSet(graph, buckets, roles);
  }

  Stream<TablePart> parts() {
    return tables.values().stream();
  }
}
