package org.sparkmolap.write;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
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
  private transient @Nullable Storage storage;

  /**
   * As with Spark's file sources, a write's options are Hadoop settings too, such as credentials.
   */
  Destination(WriteSpec spec, SparkSession spark, Map<String, String> options) {
    this.root = spec.root();
    this.folder = spec.folder().isEmpty() ? "" : spec.folder() + Path.SEPARATOR;
    Configuration settings = new Configuration(spec.hadoopConf());
    options.forEach(
        (key, value) -> {
          if (value != null && !key.equals("path")) {
            settings.set(key, value);
          }
        });
    this.conf = HadoopConfigurations.broadcast(spark.sparkContext(), settings);
  }

  /** The path, relative to the root, of one of the files of a task's attempt. */
  String name(long taskAttemptId, int file) {
    return folder + writeId + "-" + taskAttemptId + "-" + file + DataFile.SUFFIX;
  }

  FSDataOutputStream create(String name) throws IOException {
    return storage().client().create(new Path(root, name));
  }

  boolean isRemote() {
    return storage().client().isRemote();
  }

  /** Removes files that no snapshot has. A failure must not hide the one that led here. */
  void discard(List<String> names) {
    storage().discard(names.stream().map(name -> new Path(root, name)).toList());
  }

  /** Removes what lost, failed or speculative attempts left behind. */
  void discardAllBut(Collection<DataFile> kept) {
    Set<String> names = kept.stream().map(DataFile::path).collect(Collectors.toSet());
    Path place = folder.isEmpty() ? root : new Path(root, folder);
    try {
      discard(
          storage().names(place).stream()
              .filter(name -> name.startsWith(writeId))
              .map(name -> folder + name)
              .filter(name -> !names.contains(name))
              .toList());
    } catch (UncheckedIOException e) {
      LOG.warn("Cannot look for unused files in {}; remove_orphan_files will", place, e);
    }
  }

  private synchronized Storage storage() {
    if (storage == null) {
      storage = Storage.of(root, conf.value().value());
    }
    return storage;
  }
}
