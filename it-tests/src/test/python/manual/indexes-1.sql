CREATE TABLE molap.shop.supplier (id INT PRIMARY KEY, city STRING) USING molap;
CREATE TABLE molap.shop.part (id INT PRIMARY KEY, supplier INT) USING molap;
CREATE TABLE molap.shop.orders (id INT PRIMARY KEY, parts ARRAY<INT>) USING molap;
INSERT INTO molap.shop.supplier VALUES (1, 'Oslo'), (2, 'Bern');
INSERT INTO molap.shop.part VALUES (10, 1), (20, 2);
INSERT INTO molap.shop.orders VALUES (100, array(10, 20));
