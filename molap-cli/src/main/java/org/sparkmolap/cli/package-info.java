/** The command line, {@code bin/molap}. Internal. */
package org.sparkmolap.cli;
