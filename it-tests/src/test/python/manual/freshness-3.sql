INSERT INTO molap.shop.sales VALUES (901, 1);
