/** Errors that carry a named condition, as those of Spark do. Internal. */
package org.sparkmolap.base.error;
