/** The errors of the command line. Internal. */
package org.sparkmolap.cli.error;
