CREATE TABLE molap.db.t USING molap AS SELECT 1 AS id;
INSERT INTO molap.db.t VALUES (2);
