package org.sparkmolap.cli;

import com.google.common.base.Throwables;
import java.io.PrintWriter;
import java.nio.file.FileSystemException;
import java.util.Objects;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.catalyst.parser.ParseException;

/** Words a failure for the user, without Spark's wrappers and stack traces. */
final class Failures {
  private Failures() {}

  /** The stack trace follows only if the log is on. */
  static void report(Throwable failure, PrintWriter target) {
    PrintWriter err = Printable.writer(target);
    String message = message(failure);
    // The loader's errors are of one line, so a line break in one came with a name or a value.
    err.println(message.startsWith("Cannot load ") ? Printable.line(message) : message);
    if (System.getProperty("molap.log") != null) {
      failure.printStackTrace(err);
    }
    err.flush();
  }

  static String message(Throwable failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof AnalysisException analysis && analysis.getCause() == null) {
        // A parser's message points into the statement; any other ends in a dump of the plan.
        return analysis instanceof ParseException
            ? String.valueOf(analysis.getMessage()).strip()
            : analysis.getSimpleMessage();
      }
      if (Objects.toString(cause.getMessage()).startsWith("Cannot ")) {
        return Objects.toString(cause.getMessage());
      }
    }
    Throwable root = Throwables.getRootCause(failure);
    String message = root.getMessage();
    return message == null || root instanceof FileSystemException
        ? root.toString()
        : message.strip();
  }
}
