package org.sparkmolap.write;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.storage.HadoopConfigurations;
import org.sparkmolap.table.storage.Storage;

/**
 * Names, creates and removes the files of one write. Every attempt of every task has names of its
 * own, so a retry never meets a file of an earlier attempt, and they all start with the write's id.
 */
final class Destination implements Serializable {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(Destination.class);

  private final Path root;
  private final String folder;
  private final Broadcast<SerializableConfiguration> conf;
  private final String writeId = UUID.randomUUID().toString();

  /**
   * As with Spark's file sources, a write's options are Hadoop settings too, such as credentials.
   */
  Destination(WriteSpec spec, SparkSession spark, Map<String, String> options) {
    this.root = spec.root();
    this.folder = spec.folder().isEmpty() ? "" : spec.folder() + Path.SEPARATOR;
    this.conf =
        HadoopConfigurations.broadcast(
            spark.sparkContext(),
            spark.sessionState().newHadoopConfWithOptions(Seqs.from(options)));
  }

  /** The path, relative to the root, of one of the files of a task's attempt. */
  String name(long taskAttemptId, int file) {
    return folder + writeId + "-" + taskAttemptId + "-" + file + DataFile.SUFFIX;
  }

  FSDataOutputStream create(String name) throws IOException {
    FileSystem files = root.getFileSystem(conf.value().value());
    // Data files carry their own checksums, so Hadoop's would only be a second file beside each.
    FileSystem raw = files instanceof ChecksumFileSystem summed ? summed.getRawFileSystem() : files;
    return raw.create(new Path(root, name), false);
  }

  /** Removes a file that no snapshot has. A failure must not hide the one that led here. */
  void discard(String name) {
    Path file = new Path(root, name);
    try {
      Storage.of(root, conf.value().value()).delete(file);
    } catch (UncheckedIOException e) {
      LOG.warn("Cannot delete unused {}; remove_orphan_files will", file, e);
    }
  }

  /** Removes what lost, failed or speculative attempts left behind. */
  void discardAllBut(Collection<DataFile> kept) {
    Set<String> names = kept.stream().map(DataFile::path).collect(Collectors.toSet());
    Path place = folder.isEmpty() ? root : new Path(root, folder);
    try {
      for (String name : Storage.of(root, conf.value().value()).names(place)) {
        if (name.startsWith(writeId) && !names.contains(folder + name)) {
          discard(folder + name);
        }
      }
    } catch (UncheckedIOException e) {
      LOG.warn("Cannot look for unused files in {}; remove_orphan_files will", place, e);
    }
  }
}
