package org.sparkmolap.table.log;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.table.storage.MetadataFiles;

/** One try at making a commit the next of its log, and at finding out whether it became that. */
record Publication<T>(CommitLog<T> log, LogHead head, Commit<T> commit) {
  /** Returns whether this commit won its version. */
  boolean wins() {
    Path file = log.file(commit.version());
    byte[] bytes = MetadataFiles.encode(file, commit);
    // Making the state may have taken long: the log may have moved on, or have been dropped.
    if (!log.latest().map(Commit::id).equals(Optional.ofNullable(commit.parentId()))) {
      return false;
    }
    try {
      return put(bytes) && extendsTheLog();
    } catch (IOException | UncheckedIOException e) {
      throw new CommitStateUnknownException(file, e);
    }
  }

  private boolean put(byte[] bytes) throws IOException {
    try {
      return log.storage().putIfAbsent(log.file(commit.version()), bytes);
    } catch (IOException e) {
      // The error may have come after the file appeared, or may be how a lost race is reported.
      return log.find(commit.version()).orElseThrow(() -> e).id().equals(commit.id());
    }
  }

  /**
   * A number is also free when its commit has expired, or when the log was dropped. A writer that
   * stalled for so long must not take its file for a commit, and withdraws it.
   */
  private boolean extendsTheLog() {
    long version = commit.version();
    if (version > 1 && log.storage().exists(log.file(version - 1))) {
      return true;
    }
    // Expiry marks the newest commit before it deletes any.
    Optional<LogHead.Mark> mark = head.read();
    if (mark.isEmpty() ? version == 1 : mark.get().commitId().equals(commit.id())) {
      return true;
    }
    Optional<Commit<T>> child = log.find(version + 1);
    if (child.isPresent() && commit.id().equals(child.get().parentId())) {
      return true;
    }
    if (log.find(version).filter(found -> found.id().equals(commit.id())).isEmpty()) {
      throw new CommitStateUnknownException(log.file(version), null);
    }
    log.storage().delete(log.file(version));
    return false;
  }
}
