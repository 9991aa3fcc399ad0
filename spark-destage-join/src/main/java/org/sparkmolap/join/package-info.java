/**
 * Plans the destaging join and generates its code. Users name {@link
 * org.sparkmolap.join.DestageJoinExtensions}; all else is internal.
 */
package org.sparkmolap.join;
