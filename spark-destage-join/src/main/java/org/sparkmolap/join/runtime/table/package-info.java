/** The build side's resident packets, and the indexes that probe rows search. Internal. */
package org.sparkmolap.join.runtime.table;
