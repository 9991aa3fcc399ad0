/** Answers molap_path_lookup, on the driver or on the executors. Internal. */
package org.sparkmolap.index.lookup;
