/**
 * Scans of data files: skipping by bounds, filtering of rows, and Spark's columnar DataSourceV2
 * read on top of both. Internal.
 */
package org.sparkmolap.read;
