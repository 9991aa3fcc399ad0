CREATE TABLE molap.shop.sales USING molap AS
SELECT id % 3 AS region, id % 2 AS channel, date_add(DATE '2025-01-01', int(id % 700)) AS day,
  CAST(id AS DECIMAL(9, 2)) AS price, int(id % 5) AS quantity, id % 50 AS customer
FROM range(0, 2000, 1, 1);
