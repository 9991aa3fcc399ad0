/** A table's changes commit by commit, for the change feed and for streams. */
package org.sparkmolap.feed;
