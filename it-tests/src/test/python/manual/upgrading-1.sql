CREATE TABLE molap.db.t USING molap AS SELECT 1 AS id;
