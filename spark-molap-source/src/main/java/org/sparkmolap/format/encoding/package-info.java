/**
 * Turns sequences of integers and byte strings into blocks, and back. It knows no file. Internal.
 */
package org.sparkmolap.format.encoding;
