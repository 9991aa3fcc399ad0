"""What the Java tests' Spark cannot reach: later releases generate one class for all children of a union."""

from pyspark.sql import SparkSession

JOIN = "SELECT o.id, i.n FROM {db}orders o JOIN {db}item i ON i.orders = o.id WHERE o.id % 2 = {k}"
GROUPS = "SELECT orders, sum(n) FROM {db}item WHERE n > {k} GROUP BY orders"
KEYS = "SELECT DISTINCT orders, n FROM {db}item WHERE n > {k}"
ROWS = "SELECT * FROM {db}item WHERE n = {k}"


def test_joins_and_aggregates_below_a_union_keep_to_their_own_rows(spark: SparkSession) -> None:
    for table, rows in {
        "orders": "SELECT id FROM range(20)",
        "item": "SELECT id DIV 3 AS orders, id % 4 AS n FROM range(60)",
    }.items():
        spark.sql(f"CREATE TABLE molap.db.{table} AS {rows}")
        spark.sql(rows).createTempView(table)
    spark.sql("ALTER TABLE molap.db.orders ADD CONSTRAINT pk PRIMARY KEY (id)")
    spark.sql("ALTER TABLE molap.db.item ADD CONSTRAINT fk FOREIGN KEY (orders) REFERENCES orders (id)")
    spark.sql("CALL molap.system.phi_partition('db', buckets => 2)")
    spark.conf.set("spark.sql.autoBroadcastJoinThreshold", "-1")

    def answer(parts: list[str], db: str) -> list[tuple[int, ...]]:
        union = " UNION ALL ".join(part.format(db=db, k=k % 2) for k, part in enumerate(parts))
        return sorted(map(tuple, spark.sql(union).collect()))

    unions = [[KEYS, KEYS], [GROUPS, ROWS], [JOIN, ROWS, JOIN]]
    ours = [answer(parts, "molap.db.") for parts in unions]

    spark.conf.set("spark.molap.join.enabled", "false")
    spark.conf.set("spark.molap.aggregate.enabled", "false")
    assert ours == [answer(parts, "") for parts in unions]
