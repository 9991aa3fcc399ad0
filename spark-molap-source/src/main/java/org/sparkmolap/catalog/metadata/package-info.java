/** The metadata tables, such as t.history. Internal. */
package org.sparkmolap.catalog.metadata;
