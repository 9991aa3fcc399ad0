/** The numbered commits through which tables and derived data change. Internal. */
package org.sparkmolap.table.log;
