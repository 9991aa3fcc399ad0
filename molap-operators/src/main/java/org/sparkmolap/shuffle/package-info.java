/** Spares small shuffles their fixed costs. Internal. */
package org.sparkmolap.shuffle;
