package org.sparkmolap.load;

import org.apache.hadoop.fs.Path;

/** A fault in the user's files, or something about them that only the user can settle. */
final class LoadException extends RuntimeException {
  private static final long serialVersionUID = 1;

  LoadException(Path file, String problem) {
    super("Cannot load " + shown(file) + ": " + problem);
  }

  static String shown(Path file) {
    return "file".equals(file.toUri().getScheme()) ? file.toUri().getPath() : file.toString();
  }
}
