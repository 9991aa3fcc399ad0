/**
 * The stored format of a data file, as docs/format.md specifies it: containers of encoded,
 * checksummed blocks, and the column vectors that they decode into. Internal.
 */
package org.sparkmolap.format;
