/** Faster generated code for some of Spark's operators, with nothing else changed. Internal. */
package org.sparkmolap.aggregate.expression;
