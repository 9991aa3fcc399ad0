/** The trees of files that list data files, for tables and derived data alike. Internal. */
package org.sparkmolap.table.manifest;
