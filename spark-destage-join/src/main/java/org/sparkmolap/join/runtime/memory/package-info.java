/** Pages of records, in memory that Spark's memory manager has granted. Internal. */
package org.sparkmolap.join.runtime.memory;
