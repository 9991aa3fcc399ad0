/** Deletion vectors, which remove rows from a data file without writing it again. */
package org.sparkmolap.table.deletion;
