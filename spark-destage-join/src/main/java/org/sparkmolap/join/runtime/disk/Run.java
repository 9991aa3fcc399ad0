package org.sparkmolap.join.runtime.disk;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.memory.MemoryBlock;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.spill.SpillFile;
import org.sparkmolap.base.spill.SpillFile.Block;
import org.sparkmolap.join.runtime.memory.Page;
import org.sparkmolap.join.runtime.memory.RecordSink;
import org.sparkmolap.join.runtime.memory.Records;

/** Records on disk: one side of a destaged packet. */
public final class Run implements RecordSink {
  /** The most that either kind of index takes for a row. */
  private static final int INDEX_BYTES_PER_ROW = 24;

  private final SpillFile file;
  private final int blockBytes;
  private final List<Block> blocks = new ArrayList<>();
  private @Nullable Page buffer;
  private int bufferedRows;
  private long rows;
  private long tableBytes;

  // A majority vote: at least `lead` rows have the word `leader`.
  private long leader;
  private long lead;

  public Run(SpillFile file, int blockBytes) {
    this.file = file;
    this.blockBytes = blockBytes;
  }

  SpillFile file() {
    return file;
  }

  /** Complete after {@link #finish}. */
  public List<Block> blocks() {
    return blocks;
  }

  public boolean isEmpty() {
    return rows == 0;
  }

  /** The memory that a table of these rows takes. Complete after {@link #finish}. */
  public long tableBytes() {
    return tableBytes;
  }

  /** Whether nearly all rows have one key, so that no hash can split them. */
  public boolean isOneKey() {
    return lead >= rows - rows / 10;
  }

  @Override
  public void append(long word, int flags, @Nullable Object rowBase, long rowAt, int rowBytes) {
    Page page = buffer;
    if (page == null || !page.fits(rowBytes)) {
      page = emptyBuffer(rowBytes);
    }
    page.append(word, flags, rowBase, rowAt, rowBytes);
    bufferedRows++;
    rows++;
    leader = lead == 0 ? word : leader;
    lead += word == leader ? 1 : -1;
  }

  /** Writes what is buffered and drops the buffer. More rows may follow. */
  void finish() {
    flush();
    buffer = null;
  }

  /** How many leading blocks fit a table of this size; at least one. */
  public int blocksWithin(long capacity) {
    long bytes = tableBytesOf(blocks.get(0));
    int count = 1;
    while (count < blocks.size() && (bytes += tableBytesOf(blocks.get(count))) <= capacity) {
      count++;
    }
    return count;
  }

  /** A part of a finished run that {@link #isOneKey}. */
  public Run slice(int fromBlock, int toBlock) {
    Run slice = new Run(file, blockBytes);
    for (Block block : blocks.subList(fromBlock, toBlock)) {
      slice.add(block);
      slice.rows += block.rows();
    }
    slice.lead = slice.rows;
    return slice;
  }

  private Page emptyBuffer(int rowBytes) {
    flush();
    int bytes = Math.max(blockBytes, Records.HEADER_BYTES + rowBytes);
    if (buffer == null || buffer.memory.size() != bytes) {
      buffer = new Page(new MemoryBlock(new byte[bytes], Platform.BYTE_ARRAY_OFFSET, bytes), 0);
    }
    return buffer;
  }

  private void flush() {
    if (buffer != null && bufferedRows > 0 && buffer.base instanceof byte[] records) {
      add(file.write(records, buffer.used(), bufferedRows));
      buffer.clear();
      bufferedRows = 0;
    }
  }

  private void add(Block block) {
    blocks.add(block);
    tableBytes += tableBytesOf(block);
  }

  private static long tableBytesOf(Block block) {
    // The eighth allows for pages that are not quite full.
    return block.bytes() + block.bytes() / 8L + (long) INDEX_BYTES_PER_ROW * block.rows();
  }
}
