USE molap.db;
CREATE TABLE customer (c_custkey INT) USING molap;
CREATE TABLE orders (o_custkey INT) USING molap;
