package org.sparkmolap.table.log;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.table.storage.Storage;

/**
 * Remembers how far a log has come, in a small folder of empty files that are named after commits.
 * It spares readers a listing of the log, and shows them when the newest commit has been lost.
 * Marks are added and never rewritten, so a slow writer cannot move the head back.
 */
public final class LogHead {
  static final String FOLDER = "head";
  private static final Pattern MARK =
      Pattern.compile("(\\d{1,18})-([0-9a-f-]{36})(?:-([1-9]\\d{0,9}))?");

  private final Storage storage;
  private final Path folder;

  public LogHead(Storage storage, Path log) {
    this.storage = storage;
    this.folder = new Path(log, FOLDER);
  }

  /**
   * @param length of the commit's file; 0 if the mark does not tell
   */
  record Mark(long version, String commitId, long length) {}

  /** A commit that is known to have happened. Newer ones may exist. */
  Optional<Mark> read() {
    return marks().stream().max(Comparator.comparingLong(Mark::version));
  }

  public void advance(Commit<?> commit, long length) {
    Mark newest = new Mark(commit.version(), commit.id(), length);
    List<Mark> marks = marks();
    try {
      if (marks.stream().noneMatch(mark -> mark.commitId().equals(commit.id()))) {
        storage.write(file(newest), new byte[0]);
      }
    } catch (IOException e) {
      throw Storage.failure("write", file(newest), e);
    }
    storage.deleteFiles(
        marks.stream().filter(mark -> mark.version() < commit.version()).map(this::file).toList());
  }

  void remove(Predicate<Mark> unwanted) {
    storage.deleteFiles(marks().stream().filter(unwanted).map(this::file).toList());
  }

  private List<Mark> marks() {
    return storage.names(folder).stream()
        .map(MARK::matcher)
        .filter(Matcher::matches)
        .map(
            name ->
                new Mark(
                    Long.parseLong(name.group(1)),
                    name.group(2),
                    name.group(3) == null ? 0 : Long.parseLong(name.group(3))))
        .toList();
  }

  private Path file(Mark mark) {
    return new Path(
        folder,
        mark.version() + "-" + mark.commitId() + (mark.length() > 0 ? "-" + mark.length() : ""));
  }
}
