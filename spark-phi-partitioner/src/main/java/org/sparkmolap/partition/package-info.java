/**
 * Decides where a row goes: its chunk in a grid of dimensions, the container that a packing gives
 * the chunk, and the node that a hash ring gives a bucket.
 *
 * <p>Users call {@link org.sparkmolap.partition.ChunkPartitioner} and {@link
 * org.sparkmolap.partition.PhiPartitioner}, with {@link org.sparkmolap.partition.Point}, {@link
 * org.sparkmolap.partition.Packing} and {@link org.sparkmolap.partition.PartitionKryoRegistrator}.
 * The rest is internal.
 */
package org.sparkmolap.partition;
