"""What only Python can reach: a function that the JVM cannot evaluate itself."""

from pyspark.sql import SparkSession
from pyspark.sql.functions import udf


def test_delete_by_a_python_function_removes_just_its_rows(spark: SparkSession) -> None:
    spark.sql("CREATE TABLE molap.db.t CLUSTER BY (id) AS SELECT * FROM range(0, 3, 1, 1)")
    spark.sql("INSERT INTO molap.db.t SELECT * FROM range(3, 6, 1, 1)")
    spark.udf.register("small", udf(lambda number: number < 3, "boolean", useArrow=False))

    spark.sql("DELETE FROM molap.db.t WHERE small(id)")

    assert sorted(row.id for row in spark.table("molap.db.t").collect()) == [3, 4, 5]
