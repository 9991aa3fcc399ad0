/**
 * A hash aggregate that takes the place of Spark's inside whole-stage code generation, and the rule
 * that puts it and faster expressions into physical plans. Internal.
 */
package org.sparkmolap.aggregate;
