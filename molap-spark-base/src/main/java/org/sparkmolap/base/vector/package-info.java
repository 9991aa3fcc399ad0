/**
 * What a source's column vectors may offer beyond Spark's getters, so that operators can work on
 * whole arrays. Internal.
 */
package org.sparkmolap.base.vector;
