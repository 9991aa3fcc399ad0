/** Packets that have been destaged, and the runs of records that hold them. Internal. */
package org.sparkmolap.join.runtime.disk;
