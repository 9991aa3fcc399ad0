/** Lets a join tell the scans of its probe side which keys can match. Internal. */
package org.sparkmolap.join.filter;
