CREATE TEMPORARY VIEW staging AS SELECT date_add(DATE '2025-01-01', int(id)) AS day, 'JFK' AS origin, 'LAX' AS dest FROM range(0, 9, 1, 1);
INSERT OVERWRITE DIRECTORY '/data/events' USING parquet SELECT * FROM staging;
