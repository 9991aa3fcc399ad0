INSERT OVERWRITE DIRECTORY '/data/events' USING parquet SELECT * FROM staging;
