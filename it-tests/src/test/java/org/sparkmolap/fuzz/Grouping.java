package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.List;

/**
 * The GROUP BY and HAVING of an aggregate.
 *
 * @param results what to select for each group in turn, and then perhaps {@code grouping_id()}
 */
record Grouping(List<Term> groups, List<Term> results, Sql clause) {
  static Grouping draw(List<Term> groups, Dice dice) {
    Sql having = dice.percent(10) ? Sql.of(" HAVING count(*) > 1").or("") : Sql.of("");
    if (groups.isEmpty()) {
      return new Grouping(groups, groups, having);
    }
    // Spark itself turns a group's -0.0 into 0.0, so that is left for the comparison to check.
    List<Term> results =
        new ArrayList<>(groups.stream().map(g -> g.type().isFloating() ? g : g.settled()).toList());
    Sql list = Sql.list(groups);
    Sql sets = list;
    if (dice.percent(25)) {
      sets =
          dice.percent(65)
              ? Sql.of(dice.any("ROLLUP(%s)", "CUBE(%s)"), list)
              : Sql.of(
                  "GROUPING SETS ((%s), (%s))", list, Sql.list(dice.some(groups, dice.below(3))));
      if (dice.percent(50)) {
        results.add(Term.of(Type.BIGINT, "grouping_id()"));
      }
    }
    return new Grouping(groups, results, Sql.of(" GROUP BY %s%s", sets.or(list), having));
  }
}
