CALL molap.system.create_path_index('shop.by_city', array('shop.part.supplier', 'shop.supplier.city'));
