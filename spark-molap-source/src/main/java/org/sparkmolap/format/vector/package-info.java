/** The column vectors into which containers are decoded. Internal. */
package org.sparkmolap.format.vector;
