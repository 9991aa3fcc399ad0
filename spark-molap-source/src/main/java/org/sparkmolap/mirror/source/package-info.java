/**
 * The tables of other formats, as a mirror sees them. Only the Iceberg and Delta classes here need
 * those libraries.
 */
package org.sparkmolap.mirror.source;
