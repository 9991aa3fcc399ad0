package org.sparkmolap.join.runtime.disk;

/**
 * Rows on disk that are still to be joined with each other.
 *
 * @param held the side to load into a table
 * @param streamed the side to probe that table with
 */
public record DestagedPacket(Run held, Run streamed) {
  public DestagedPacket swapped() {
    return new DestagedPacket(streamed, held);
  }

  void finish() {
    held.finish();
    streamed.finish();
  }

  /** Keeps the files until {@link #release}. */
  public DestagedPacket retain() {
    held.file().retain();
    streamed.file().retain();
    return this;
  }

  public void release() {
    held.file().release();
    streamed.file().release();
  }
}
