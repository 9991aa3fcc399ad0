/**
 * The extendible array that holds every cuboid of a cube, and the two parallel methods that compute
 * the dependent cells from the base cells. Plain Java, with no Spark. Internal.
 */
package org.sparkmolap.cube.array;
