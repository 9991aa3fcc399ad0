CREATE TABLE molap.shop.store USING molap AS SELECT id, id % 5 AS city FROM range(0, 100, 1, 1);
CREATE TABLE molap.shop.sales USING molap AS SELECT id, id % 100 AS store FROM range(0, 900, 1, 1);
ALTER TABLE molap.shop.store ADD PRIMARY KEY (id);
ALTER TABLE molap.shop.sales ADD PRIMARY KEY (id);
ALTER TABLE molap.shop.sales ADD FOREIGN KEY (store) REFERENCES molap.shop.store (id);
CALL molap.system.phi_partition('shop', placements => 'store');
CALL molap.system.create_cube('shop.sales', 'daily', array('store'), array('count(*)'));
CALL molap.system.create_path_index('shop.by_city', array('shop.sales.store', 'shop.store.city'));
