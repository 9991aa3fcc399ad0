CREATE TABLE molap.shop.customer USING molap AS SELECT id FROM range(0, 100, 1, 1);
CREATE TABLE molap.shop.orders USING molap AS SELECT id % 100 AS customer_id FROM range(0, 900, 1, 1);
USE molap.shop;
