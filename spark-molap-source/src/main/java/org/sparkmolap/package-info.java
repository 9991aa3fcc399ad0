/** The two classes that users name in their settings: the catalog and the extension. */
package org.sparkmolap;
