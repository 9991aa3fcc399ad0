/** The rules that fit scans into Spark's plans. Internal. */
package org.sparkmolap.read.rule;
