/**
 * Spark's filters as conditions that skip containers by their bounds, and test rows a column at a
 * time. Internal.
 */
package org.sparkmolap.read.filter;
