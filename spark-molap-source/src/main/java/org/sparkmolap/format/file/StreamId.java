package org.sparkmolap.format.file;

/**
 * Names a stream: a file's blocks for one node of a column's type, one for each container.
 *
 * @param field the id of the nearest field
 * @param part 0 for the field itself, then counting up through elements, keys and values
 */
record StreamId(int field, int part) {
  /** The containers' {@linkplain ChunkOffsets chunk offsets}. */
  static final StreamId CELLS = new StreamId(0, 0);
}
