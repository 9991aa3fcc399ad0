package org.sparkmolap.join.runtime;

/**
 * Rows on disk that are still to be joined with each other.
 *
 * @param held the side to load into a table
 * @param streamed the side to probe that table with
 */
record DestagedPacket(Run held, Run streamed) {
  DestagedPacket swapped() {
    return new DestagedPacket(streamed, held);
  }

  void finish() {
    held.finish();
    streamed.finish();
  }

  /** Keeps the files until {@link #release}. */
  DestagedPacket retain() {
    held.file().retain();
    streamed.file().retain();
    return this;
  }

  void release() {
    held.file().release();
    streamed.file().release();
  }
}
