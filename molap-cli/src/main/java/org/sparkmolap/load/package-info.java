/**
 * Reads users' files as tables, for {@code molap load}. Internal.
 *
 * <p>Spark's readers take Parquet as it is. They cannot skip a title, name a bad line or tell
 * 03/04/2024 from 04/03/2024, so text is first streamed through this process, checked, and staged
 * as plain JSON Lines that every executor can read.
 */
package org.sparkmolap.load;
