package org.sparkmolap.format;

/** A stored file holds something that this release must not turn into rows. */
public final class UnreadableFileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Why the file cannot be read. */
  public enum Reason {
    CORRUPT,
    TOO_OLD,
    TOO_NEW
  }

  private final Reason reason;
  private final String file;

  private UnreadableFileException(Reason reason, String file, String whyAndMend) {
    super("Cannot read " + file + ": " + whyAndMend);
    this.reason = reason;
    this.file = file;
  }

  /** The file is not what was written. The detail is a clause, such as "it ends early". */
  public static UnreadableFileException corrupt(String file, String detail) {
    return new UnreadableFileException(
        Reason.CORRUPT,
        file,
        "the file is corrupt ("
            + detail
            + "). Restore it from a backup, or go back to a snapshot that does not use it.");
  }

  static UnreadableFileException tooOld(String file, int version) {
    return new UnreadableFileException(
        Reason.TOO_OLD,
        file,
        "its format version "
            + version
            + " is too old for this release. Copy the table with the release that wrote it.");
  }

  static UnreadableFileException tooNew(String file, int version) {
    return new UnreadableFileException(
        Reason.TOO_NEW,
        file,
        "its format version "
            + version
            + " is too new for this release, which reads up to version "
            + Envelope.VERSION
            + ". Upgrade spark-molap.");
  }

  public Reason reason() {
    return reason;
  }

  public String file() {
    return file;
  }
}
