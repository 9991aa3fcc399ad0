/** Blocks of bytes that a task keeps in Spark's local folders while memory is short. Internal. */
package org.sparkmolap.base.spill;
