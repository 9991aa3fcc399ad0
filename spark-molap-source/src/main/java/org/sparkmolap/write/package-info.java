/**
 * Turns rows into data files: samples a grid, shuffles once, sorts each region by chunk, and cuts
 * it into containers. Also Spark's batch and streaming writes to a table. Internal.
 */
package org.sparkmolap.write;
