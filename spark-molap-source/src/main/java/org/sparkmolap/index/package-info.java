/**
 * Path indexes: look-ups through chains of references. Internal.
 *
 * <p>Each {@link org.sparkmolap.index.Step} of a path has a {@link org.sparkmolap.index.Level} of
 * entries (key, owner), which say that the row with primary key <i>owner</i> holds <i>key</i>. A
 * look-up starts with values at the last level, and the owners that it finds at one level are the
 * keys that it seeks at the level before.
 */
package org.sparkmolap.index;
