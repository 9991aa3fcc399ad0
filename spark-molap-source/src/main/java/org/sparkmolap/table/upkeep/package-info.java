/** Expiry, orphan removal, verification and the choice of files to compact. Internal. */
package org.sparkmolap.table.upkeep;
