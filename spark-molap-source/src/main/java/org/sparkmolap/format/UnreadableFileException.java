package org.sparkmolap.format;

import org.sparkmolap.base.error.ErrorMessage;
import org.sparkmolap.base.error.MolapException;
import org.sparkmolap.error.SourceError;

/** A stored file holds something that this release must not turn into rows. */
public final class UnreadableFileException extends MolapException {
  private static final long serialVersionUID = 1;

  /** Why the file cannot be read. */
  public enum Reason {
    CORRUPT,
    TOO_OLD,
    TOO_NEW
  }

  private final Reason reason;
  private final String file;

  private UnreadableFileException(Reason reason, String file, ErrorMessage error) {
    super(error, null);
    this.reason = reason;
    this.file = file;
  }

  /** The file is not what was written. The detail is a clause, such as "it ends early". */
  public static UnreadableFileException corrupt(String file, String detail) {
    return new UnreadableFileException(
        Reason.CORRUPT, file, SourceError.CORRUPT_FILE.with(file, detail));
  }

  static UnreadableFileException tooOld(String file, int version) {
    return new UnreadableFileException(
        Reason.TOO_OLD, file, SourceError.FORMAT_TOO_OLD.with(file, version));
  }

  public static UnreadableFileException tooNew(String file, int version) {
    return new UnreadableFileException(
        Reason.TOO_NEW, file, SourceError.FORMAT_TOO_NEW.with(file, version, Envelope.VERSION));
  }

  public Reason reason() {
    return reason;
  }

  public String file() {
    return file;
  }
}
