INSERT OVERWRITE DIRECTORY '/data/sales' USING parquet SELECT date_add(DATE '2025-01-01', int(id % 9)) AS day, id AS total FROM range(0, 90, 1, 1);
