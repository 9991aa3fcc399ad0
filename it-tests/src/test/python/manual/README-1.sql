INSERT OVERWRITE DIRECTORY '/data/lake/customer' USING parquet SELECT id FROM range(0, 1000, 1, 1);
INSERT OVERWRITE DIRECTORY '/data/lake/orders' USING parquet SELECT id % 1000 AS customer_id, id AS total FROM range(0, 9000, 1, 1);
