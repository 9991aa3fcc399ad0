"""The rules that reach into Spark's analyzer and cache, on the newest Spark."""

from pathlib import Path

import pytest
from pyspark.sql import SparkSession

OLD = "SELECT * FROM VALUES (1, 'a'), (2, 'b') v(id, day)"


def ids(spark: SparkSession, table: str) -> list[int]:
    return sorted(row.id for row in spark.table(table).collect())


@pytest.mark.parametrize("table", ["molap.db.t", "spark_catalog.default.partial"])
def test_partial_overwrites_keep_the_other_rows(spark: SparkSession, table: str) -> None:
    spark.sql(f"CREATE TABLE {table} USING molap PARTITIONED BY (day) AS {OLD}")

    writer = spark.sql("SELECT 3 AS id, 'b' AS day").write.format("molap").mode("overwrite")
    writer.option("replaceWhere", "day = 'b'").saveAsTable(table)
    assert ids(spark, table) == [1, 3]

    spark.sql("SELECT 4 AS id, 'b' AS day").writeTo(table).overwritePartitions()
    assert ids(spark, table) == [1, 4]

    spark.conf.set("spark.sql.sources.partitionOverwriteMode", "dynamic")
    spark.sql(f"INSERT OVERWRITE {table} VALUES (5, 'a')")
    assert ids(spark, table) == [4, 5]

    spark.sql(f"ALTER TABLE {table} ADD COLUMN later INT")
    assert sorted(spark.table(table).columns) == ["day", "id", "later"]


def test_only_overwrite_partitions_takes_dimensions_for_partitions(spark: SparkSession) -> None:
    spark.sql(f"CREATE TABLE molap.db.t USING molap CLUSTER BY (day) AS {OLD}")
    spark.conf.set("spark.sql.sources.partitionOverwriteMode", "dynamic")
    new = spark.sql("SELECT 3 AS id, 'b' AS day")

    new.writeTo("molap.db.t").overwritePartitions()
    assert ids(spark, "molap.db.t") == [1, 3]

    new.write.mode("overwrite").insertInto("molap.db.t")
    assert ids(spark, "molap.db.t") == [3]


def test_a_cached_path_sees_an_append(spark: SparkSession, tmp_path: Path) -> None:
    writer = spark.sql(OLD).write.format("molap").mode("append")
    writer.save(str(tmp_path / "t"))
    cached = spark.read.format("molap").load(str(tmp_path / "t")).cache()
    assert cached.count() == 2

    writer.save(str(tmp_path / "t"))

    assert cached.count() == 4
    assert cached.storageLevel.useMemory


def test_columns_take_defaults_and_widen_inside_structs(spark: SparkSession) -> None:
    spark.sql("CREATE TABLE molap.db.t (id INT DEFAULT 7, s STRUCT<a: VARCHAR(1)>, c CHAR(2)) USING molap")
    spark.sql("ALTER TABLE molap.db.t ALTER COLUMN s.a TYPE VARCHAR(3)")
    spark.sql("ALTER TABLE molap.db.t ADD COLUMN later INT")
    spark.sql("INSERT INTO molap.db.t (s, c) VALUES (named_struct('a', 'abc'), 'x'), (NULL, 'y')")
    spark.sql("DELETE FROM molap.db.t WHERE c = 'y'")

    assert ids(spark, "molap.db.t") == [7]
