package org.sparkmolap.join.runtime.disk;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.spill.SpillFile;
import org.sparkmolap.base.spill.SpillFile.Block;
import org.sparkmolap.join.runtime.memory.RecordScan;

/** Reads runs back, one after another. */
public final class RunReader {
  private final Iterator<Run> runs;
  private final RecordScan record = new RecordScan();
  private @Nullable SpillFile file;
  private Iterator<Block> blocks = Collections.emptyIterator();
  private byte[] buffer = new byte[0];

  private final Consumer<RecordScan> preview;

  public RunReader(List<Run> runs) {
    this(runs, block -> {});
  }

  /** The preview is shown each block of records before its first is returned. */
  public RunReader(List<Run> runs, Consumer<RecordScan> preview) {
    this.preview = preview;
    runs.forEach(Run::finish);
    this.runs = runs.iterator();
  }

  /** The current record, which is valid until the next call of {@link #next}. */
  public RecordScan record() {
    return record;
  }

  public boolean next() {
    return record.next() || (readBlock() && record.next());
  }

  private boolean readBlock() {
    while (file == null || !blocks.hasNext()) {
      if (!runs.hasNext()) {
        return false;
      }
      Run run = runs.next();
      file = run.file();
      blocks = run.blocks().iterator();
    }
    Block block = blocks.next();
    if (buffer.length < block.bytes()) {
      buffer = new byte[block.bytes()];
    }
    file.read(block, buffer);
    preview.accept(record.open(buffer, Platform.BYTE_ARRAY_OFFSET, block.bytes()));
    record.open(buffer, Platform.BYTE_ARRAY_OFFSET, block.bytes());
    return true;
  }
}
