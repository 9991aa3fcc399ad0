/**
 * The variables and methods of code that an operator adds to Spark's generated classes. Internal.
 */
package org.sparkmolap.base.codegen;
