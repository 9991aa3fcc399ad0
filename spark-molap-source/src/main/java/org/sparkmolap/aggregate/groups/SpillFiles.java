package org.sparkmolap.aggregate.groups;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.IOUtils;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.storage.TempLocalBlockId;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;
import scala.Tuple2;

/** Writes groups to Spark's local folders, split by key, and reads them back. */
final class SpillFiles {
  private static final int FAN_OUT = 16;

  /** A finished file. It holds all the spilled parts of its keys, oldest first. */
  record Run(TempLocalBlockId block, File file, long groups) {}

  private final GroupShape shape;
  private final TaskContext task;
  private final SQLMetric spillSize;
  private final Set<File> files = new HashSet<>();
  private final Set<Closeable> streams = new HashSet<>();
  private long nextSeed;

  SpillFiles(GroupShape shape, TaskContext task, SQLMetric spillSize) {
    this.shape = shape;
    this.task = task;
    this.spillSize = spillSize;
  }

  /** Each writer splits by another hash, so it separates keys that an earlier one kept together. */
  Writer write() {
    return new Writer(nextSeed++);
  }

  Reader read(Run run) throws IOException {
    return new Reader(run);
  }

  /** Removes what is left, as after a failure or a LIMIT. */
  void close() {
    streams.forEach(IOUtils::closeQuietly);
    streams.clear();
    files.forEach(FileUtils::deleteQuietly);
    files.clear();
  }

  private <T extends Closeable> T opened(T stream) {
    streams.add(stream);
    return stream;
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
    void append(GroupTable table, int from) throws IOException {
      for (int group = from; group < table.end(); group += shape.words()) {
        int part = Math.floorMod(hash(table, group), FAN_OUT);
        Output output = outputs.get(part);
        if (output == null) {
          output = new Output();
          outputs.put(part, output);
        }
        output.write(table, group);
      }
      spillSize.add(table.bytes());
      task.taskMetrics().incMemoryBytesSpilled(table.bytes());
    }

    List<Run> finish() throws IOException {
      List<Run> runs = new ArrayList<>();
      for (Output output : outputs.values()) {
        runs.add(output.finish());
      }
      return runs;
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

  private final class Output {
    private final Tuple2<TempLocalBlockId, File> place;
    private final FileOutputStream raw;
    private final DataOutputStream out;
    private long groups;

    Output() throws IOException {
      SparkEnv env = SparkEnv.get();
      place = env.blockManager().diskBlockManager().createTempLocalBlock();
      files.add(place._2());
      raw = opened(new FileOutputStream(place._2()));
      // Spark's wrapper compresses and encrypts as its own spills are set to.
      out =
          new DataOutputStream(
              new BufferedOutputStream(env.serializerManager().wrapStream(place._1(), raw)));
    }

    void write(GroupTable table, int group) throws IOException {
      for (int i = 0; i < shape.words(); i++) {
        long word = table.words()[group + i];
        if (isPooled(i, word)) {
          UTF8String text = table.texts().text(word);
          out.writeLong(~text.numBytes());
          text.writeTo(out);
        } else {
          out.writeLong(word);
        }
      }
      groups++;
    }

    Run finish() throws IOException {
      out.close();
      streams.remove(raw);
      task.taskMetrics().incDiskBytesSpilled(place._2().length());
      return new Run(place._1(), place._2(), groups);
    }
  }

  /** Reads a run, and removes it after its last group. */
  final class Reader {
    private final File file;
    private final DataInputStream in;
    private long remaining;

    private Reader(Run run) throws IOException {
      file = run.file();
      remaining = run.groups();
      in =
          opened(
              new DataInputStream(
                  new BufferedInputStream(
                      SparkEnv.get()
                          .serializerManager()
                          .wrapStream(run.block(), new FileInputStream(file)))));
    }

    boolean hasNext() {
      return remaining > 0;
    }

    /** Reads a group, with the words that its texts have in the given pool. */
    void next(long[] group, TextPool texts) throws IOException {
      for (int i = 0; i < group.length; i++) {
        group[i] = in.readLong();
        if (isPooled(i, group[i])) {
          byte[] text = new byte[(int) ~group[i]];
          in.readFully(text);
          group[i] = texts.word(text, Platform.BYTE_ARRAY_OFFSET, text.length);
        }
      }
      if (--remaining == 0) {
        in.close();
        streams.remove(in);
        FileUtils.deleteQuietly(file);
        files.remove(file);
      }
    }
  }
}
