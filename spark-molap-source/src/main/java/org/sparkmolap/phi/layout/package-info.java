/** A namespace's Φ layout as it is stored, and how it is built and brought up to date. Internal. */
package org.sparkmolap.phi.layout;
