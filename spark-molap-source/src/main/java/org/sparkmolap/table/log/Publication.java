package org.sparkmolap.table.log;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.storage.MetadataFiles;

/** One try at making a commit the next of its log, and at finding out whether it became that. */
record Publication<T>(CommitLog<T> log, LogHead head, Commit<T> commit) {
  private static final Logger LOG = LoggerFactory.getLogger(Publication.class);

  /** Returns whether this commit won its version. */
  boolean wins() {
    Path file = log.file(commit.version());
    byte[] bytes = MetadataFiles.encode(file, commit);
    // Making the state may have taken long: the log may have moved on, or have been dropped.
    if (!log.latest().map(Commit::id).equals(Optional.ofNullable(commit.parentId()))) {
      return false;
    }
    try {
      if (!put(bytes) || !extendsTheLog()) {
        return false;
      }
    } catch (IOException | UncheckedIOException | UnreadableFileException e) {
      throw new CommitStateUnknownException(file, e);
    }
    mark(bytes.length);
    return true;
  }

  private void mark(long length) {
    try {
      head.advance(commit, length);
      // A mark that came too late for a drop would look like a lost commit.
      if (!log.storage().fileExists(log.file(commit.version()))) {
        head.remove(mark -> mark.commitId().equals(commit.id()));
      }
    } catch (UncheckedIOException e) {
      LOG.warn("Committed {}, but cannot mark it as the newest", log.file(commit.version()), e);
    }
  }

  /**
   * Neither a refusal nor an error shows that the file is another's: a client may send a request
   * twice.
   */
  private boolean put(byte[] bytes) throws IOException {
    IOException failure;
    try {
      if (log.storage().putIfAbsent(log.file(commit.version()), bytes)) {
        return true;
      }
      failure = new IOException("its name was taken, and is free again");
    } catch (IOException e) {
      failure = e;
    }
    Optional<Commit<T>> found = log.find(commit.version());
    if (found.isEmpty()) {
      throw failure;
    }
    return found.get().id().equals(commit.id());
  }

  /**
   * A number is also free when its commit has expired, or when the log was dropped. A writer that
   * stalled for so long must not take its file for a commit, and withdraws it.
   */
  private boolean extendsTheLog() {
    long version = commit.version();
    if (version > 1 && log.storage().fileExists(log.file(version - 1))) {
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
