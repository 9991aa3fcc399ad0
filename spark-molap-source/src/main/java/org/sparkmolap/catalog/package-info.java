/**
 * Presents tables to Spark: the catalog's work, {@code format("molap")}, DDL, and the metadata
 * tables. Internal.
 */
package org.sparkmolap.catalog;
