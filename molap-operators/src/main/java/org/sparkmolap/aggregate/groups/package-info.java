/**
 * Where a task keeps the groups of an aggregation: a hash table of longs, its memory and its spill
 * files. Generated code calls these classes. Internal.
 */
package org.sparkmolap.aggregate.groups;
