/** Readers of settings and options, which refuse a bad value by name. Internal. */
package org.sparkmolap.base.setting;
