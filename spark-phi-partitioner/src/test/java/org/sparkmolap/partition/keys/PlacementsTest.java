package org.sparkmolap.partition.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.partition.keys.KeyGraph.ForeignKey;
import org.sparkmolap.partition.keys.KeyGraph.Table;

class PlacementsTest {
  private static final KeyGraph SHOP =
      new KeyGraph(
          List.of(
              new Table("country", List.of("id"), 25, 1_000),
              new Table("customer", List.of("id"), 150_000, 10_000_000),
              new Table("orders", List.of("id"), 1_500_000, 40_000_000),
              new Table("part", List.of("id"), 200_000, 5_000_000),
              new Table("offer", List.of("part", "seller"), 800_000, 30_000_000),
              new Table("item", List.of("order", "line"), 6_000_000, 150_000_000)),
          List.of(
              key("customer", "country", "country"),
              key("orders", "customer", "customer"),
              key("offer", "part", "part"),
              key("item", "orders", "order"),
              key("item", "part", "part"),
              key("item", "offer", "part", "seller")));

  @Test
  void rowsFollowThroughAnyNumberOfLevelsAndOtherParentsAreCopied() {
    assertThat(describe(Placements.of(SHOP, 64).whole(List.of("customer"))))
        .containsExactlyInAnyOrder(
            "customer root",
            "orders follows",
            "item follows",
            "offer copied",
            "part shared",
            "country shared");
  }

  @Test
  void aChildNeedsNoLookUpWhereItsKeyHoldsTheRootsKey() {
    List<Role> roles = Placements.of(SHOP, 64).whole(List.of("part"));

    assertThat(roles.stream().filter(role -> role.table().equals("item")))
        .singleElement()
        .satisfies(
            item -> {
              assertThat(item.locator()).isEqualTo(new Locator(Locator.HASH, List.of("part")));
              assertThat(new RoleSet(SHOP, 64, roles).localJoins(item))
                  .extracting(ForeignKey::parent)
                  .containsExactly("part", "offer");
            });
  }

  @Test
  void eachOfTwoKeysToOneParentGetsARole() {
    KeyGraph graph =
        new KeyGraph(
            List.of(
                new Table("airport", List.of("id"), 9000, 9000),
                new Table("flight", List.of(), 9000, 9000)),
            List.of(key("flight", "airport", "origin"), key("flight", "airport", "destination")));

    assertThat(describe(Placements.of(graph, 8).whole(List.of("airport"))))
        .containsExactly("airport root", "flight follows", "flight follows", "airport copied");
  }

  @Test
  void cyclesEndAndEveryRoleComesAfterThoseItNames() {
    KeyGraph graph =
        new KeyGraph(
            List.of(
                new Table("person", List.of("id"), 9000, 9000),
                new Table("team", List.of("id"), 9000, 9000)),
            List.of(
                key("person", "person", "boss"),
                key("person", "team", "team"),
                key("team", "person", "lead")));

    List<Role> roles = Placements.of(graph, 16).whole(graph.roots());

    assertThat(roles).hasSizeLessThan(14).extracting(Role::id).doesNotHaveDuplicates();
    assertThat(roles)
        .allMatch(role -> role.edges().stream().allMatch(edge -> edge.role() < role.id()));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.5, 1, 2, 4})
  void aBudgetIsKeptAndARootWithFewKeysIsNotChosen(double budget) {
    List<Role> roles = Placements.of(SHOP, 16).within(SHOP.roots(), budget);

    assertThat(roles).isNotEmpty().noneMatch(role -> role.placement().equals("country"));
    assertThat((double) new RoleSet(SHOP, 16, roles).bytes())
        .isLessThanOrEqualTo(budget * 235_001_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 16, 1000})
  void twiceTheSizeMakesEveryKeyLocalFromTheTopsOfTheLongChains(int buckets) {
    RoleSet chosen =
        new RoleSet(SHOP, buckets, Placements.of(SHOP, buckets).within(SHOP.roots(), 2));

    assertThat(chosen.roles().stream().filter(role -> role.table().equals("item")))
        .extracting(Role::placement)
        .containsExactly("customer", "part");
    assertThat(chosen.roles().stream().flatMap(role -> chosen.localJoins(role).stream()))
        .containsAll(SHOP.foreignKeys());
  }

  @Test
  void aWideSnowflakeGetsALocalJoinForEveryFactTable() {
    List<Table> tables = new ArrayList<>();
    List<ForeignKey> keys = new ArrayList<>();
    for (int d = 0; d < 16; d++) {
      tables.add(new Table("d" + d, List.of("id"), 1000L << (d / 2), 50_000L << (d / 2)));
      if (d >= 4) {
        keys.add(key("d" + d, "d" + d / 2, "up"));
      }
      for (int f = 0; f < 8; f++) {
        keys.add(key("f" + f, "d" + d, "k" + d));
      }
    }
    List<String> facts = IntStream.range(0, 8).mapToObj(f -> "f" + f).toList();
    facts.forEach(fact -> tables.add(new Table(fact, List.of("id"), 5_000_000, 200_000_000)));
    KeyGraph graph = new KeyGraph(tables, keys);

    assertThat(describe(Placements.of(graph, 16).within(graph.roots(), 2)))
        .containsAll(facts.stream().map(fact -> fact + " follows").toList());
  }

  private static List<String> describe(List<Role> roles) {
    return roles.stream().map(role -> role.table() + " " + role.kind()).toList();
  }

  private static ForeignKey key(String child, String parent, String... columns) {
    return new ForeignKey(child, List.of(columns), parent);
  }
}
