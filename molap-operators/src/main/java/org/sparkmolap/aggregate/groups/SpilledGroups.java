package org.sparkmolap.aggregate.groups;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;
import org.sparkmolap.base.spill.SpillFile;
import org.sparkmolap.base.spill.SpillFiles;
import org.sparkmolap.base.spill.SpillSpace;

/** Writes groups to spill files, split by key, and reads them back. */
final class SpilledGroups {
  private static final int FAN_OUT = 16;
  private static final int BLOCK_BYTES = 32 << 10;

  /** A finished file. It holds all the spilled parts of its keys, oldest first. */
  record Run(SpillFile file, List<SpillFile.Block> blocks) {}

  private final GroupShape shape;
  private final TaskContext task;
  private final SQLMetric spillSize;
  private final SpillFiles files;
  private long nextSeed;

  SpilledGroups(GroupShape shape, TaskContext task, SQLMetric spillSize) {
    this.shape = shape;
    this.task = task;
    this.spillSize = spillSize;
    this.files =
        new SpillFiles(
            SpillSpace.of(task),
            "the aggregate",
            (bytes, storedBytes) -> task.taskMetrics().incDiskBytesSpilled(storedBytes));
  }

  /** Each writer splits by another hash, so it separates keys that an earlier one kept together. */
  Writer write() {
    return new Writer(nextSeed++);
  }

  Reader read(Run run) {
    return new Reader(run);
  }

  /** Removes what is left, as after a failure or a LIMIT. */
  void close() {
    files.close();
  }

  private boolean isPooled(int index, long word) {
    return index < shape.textWords() && word < 0;
  }

  /** Spreads groups over up to sixteen files. */
  final class Writer {
    private final long seed;
    private final Map<Integer, Output> outputs = new TreeMap<>();

    private Writer(long seed) {
      this.seed = seed;
    }

    /** Writes the table's groups from an offset on. */
    void append(GroupTable table, int from) {
      for (int group = from; group < table.end(); group += shape.words()) {
        outputs
            .computeIfAbsent(Math.floorMod(hash(table, group), FAN_OUT), part -> new Output())
            .write(table, group);
      }
      spillSize.add(table.bytes());
      task.taskMetrics().incMemoryBytesSpilled(table.bytes());
    }

    List<Run> finish() {
      return outputs.values().stream().map(Output::finish).toList();
    }

    private long hash(GroupTable table, int group) {
      long hash = seed;
      for (int i = 0; i < shape.keyWords(); i++) {
        long word = table.words()[group + i];
        hash =
            isPooled(i, word)
                ? XXH64.hashUTF8String(table.texts().text(word), hash)
                : XXH64.hashLong(word, hash);
      }
      return hash;
    }
  }

  /** A group is its words, with each pooled text as its negated length and then its bytes. */
  private final class Output {
    private final Run run = new Run(files.create(), new ArrayList<>());
    private ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES);
    private int groups;

    void write(GroupTable table, int group) {
      makeRoom(size(table, group));
      for (int i = 0; i < shape.words(); i++) {
        long word = table.words()[group + i];
        if (isPooled(i, word)) {
          UTF8String text = table.texts().text(word);
          block.putLong(~text.numBytes());
          text.writeTo(block);
        } else {
          block.putLong(word);
        }
      }
      groups++;
    }

    Run finish() {
      flush();
      return run;
    }

    private int size(GroupTable table, int group) {
      int bytes = Long.BYTES * shape.words();
      for (int i = 0; i < shape.textWords(); i++) {
        long word = table.words()[group + i];
        bytes += isPooled(i, word) ? table.texts().text(word).numBytes() : 0;
      }
      return bytes;
    }

    private void makeRoom(int bytes) {
      if (block.remaining() < bytes) {
        flush();
        int wanted = Math.max(bytes, BLOCK_BYTES);
        if (block.capacity() != wanted) {
          block = ByteBuffer.allocate(wanted);
        }
      }
    }

    private void flush() {
      if (groups > 0) {
        run.blocks().add(run.file().write(block.array(), block.position(), groups));
        block.clear();
        groups = 0;
      }
    }
  }

  /** Reads a run, and removes it once its last block is in memory. */
  final class Reader {
    private final SpillFile file;
    private final Iterator<SpillFile.Block> blocks;
    private ByteBuffer block = ByteBuffer.allocate(0);

    private Reader(Run run) {
      this.file = run.file();
      this.blocks = run.blocks().iterator();
    }

    boolean hasNext() {
      return block.hasRemaining() || blocks.hasNext();
    }

    /** Reads a group, with the words that its texts have in the given pool. */
    void next(long[] group, TextPool texts) {
      if (!block.hasRemaining()) {
        load(blocks.next());
      }
      for (int i = 0; i < group.length; i++) {
        group[i] = block.getLong();
        if (isPooled(i, group[i])) {
          int length = (int) ~group[i];
          group[i] =
              texts.word(
                  block.array(), Platform.BYTE_ARRAY_OFFSET + (long) block.position(), length);
          block.position(block.position() + length);
        }
      }
    }

    private void load(SpillFile.Block next) {
      if (block.capacity() < next.bytes()) {
        block = ByteBuffer.allocate(Math.max(next.bytes(), BLOCK_BYTES));
      }
      file.read(next, block.array());
      block.clear().limit(next.bytes());
      if (!blocks.hasNext()) {
        file.delete();
      }
    }
  }
}
