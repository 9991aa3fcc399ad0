/**
 * Decimal arithmetic on unscaled longs. Whatever does not fit is computed by Spark's own
 * expression, so that rounding, NULLs and errors are Spark's. Internal.
 */
package org.sparkmolap.aggregate.decimal;
