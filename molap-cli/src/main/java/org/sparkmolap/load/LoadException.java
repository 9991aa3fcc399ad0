package org.sparkmolap.load;

import org.apache.hadoop.fs.Path;
import org.sparkmolap.base.error.MolapException;
import org.sparkmolap.cli.error.CliError;

/** A fault in the user's files, or something about them that only the user can settle. */
final class LoadException extends MolapException {
  private static final long serialVersionUID = 1;

  LoadException(Path file, String problem) {
    super(CliError.UNREADABLE_INPUT.with(shown(file), problem), null);
  }

  static String shown(Path file) {
    return "file".equals(file.toUri().getScheme()) ? file.toUri().getPath() : file.toString();
  }
}
