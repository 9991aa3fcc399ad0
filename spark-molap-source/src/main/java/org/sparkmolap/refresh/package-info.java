/** What layouts, cubes and indexes share to follow the changes of their tables. */
package org.sparkmolap.refresh;
