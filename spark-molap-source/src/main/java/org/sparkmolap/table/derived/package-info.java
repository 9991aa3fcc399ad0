/** The life cycle that layouts, cubes and indexes share. Internal. */
package org.sparkmolap.table.derived;
