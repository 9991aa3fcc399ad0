/** Reaches file systems: with whose credentials, and with how many requests at once. Internal. */
package org.sparkmolap.store;
