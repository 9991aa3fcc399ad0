/** Inner loops that scans and operators share. Internal. */
package org.sparkmolap.base.kernel;
