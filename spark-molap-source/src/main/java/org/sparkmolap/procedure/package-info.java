/**
 * What {@code CALL <catalog>.system.<name>(...)} runs, one class for each procedure. The classes
 * are internal; the procedures' names, arguments and results are the contract.
 */
package org.sparkmolap.procedure;
