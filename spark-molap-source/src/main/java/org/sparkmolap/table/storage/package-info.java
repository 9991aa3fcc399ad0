/** All that metadata needs of a file system. Internal. */
package org.sparkmolap.table.storage;
