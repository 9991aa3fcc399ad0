/** The errors of tables, catalogs and derived data. Internal. */
package org.sparkmolap.error;
