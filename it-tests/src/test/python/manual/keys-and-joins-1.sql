CREATE TABLE molap.tpch.customer USING molap AS SELECT id AS c_custkey FROM range(0, 1000, 1, 1);
CREATE TABLE molap.tpch.orders USING molap AS SELECT id % 1000 AS o_custkey FROM range(0, 9000, 1, 1);
USE molap.tpch;
