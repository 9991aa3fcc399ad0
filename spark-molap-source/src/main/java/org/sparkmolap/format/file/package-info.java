/** Writes and reads data files: containers, streams, their indexes and the footer. Internal. */
package org.sparkmolap.format.file;
