/**
 * Table metadata: snapshots, manifests, commits, and the folders of a warehouse. Nothing here runs
 * a Spark job. Internal.
 */
package org.sparkmolap.table;
