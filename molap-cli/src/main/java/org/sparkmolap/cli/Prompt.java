package org.sparkmolap.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.function.ToDoubleFunction;
import org.apache.spark.SparkContext;
import org.apache.spark.util.SignalUtils$;

/** Takes statements from a person. It reports a failure and goes on. */
final class Prompt {
  private final SparkContext context;
  private final ToDoubleFunction<String> execute;
  private final PrintWriter err;
  private volatile boolean cancelled;

  /**
   * @param execute runs a statement, and returns the seconds that it took
   */
  Prompt(SparkContext context, ToDoubleFunction<String> execute, PrintWriter err) {
    this.context = context;
    this.execute = execute;
    this.err = err;
  }

  void run(BufferedReader input) throws IOException {
    SignalUtils$.MODULE$.register("INT", this::cancel);
    err.println("End each statement with ';'. Ctrl-C cancels one. Leave with exit or Ctrl-D.");
    Statements statements = new Statements();
    while (true) {
      boolean fresh = statements.isBetweenStatements();
      err.print(fresh ? "molap> " : "     > ");
      err.flush();
      String line = input.readLine();
      if (line == null || (fresh && line.strip().matches("(?i)(exit|quit);?"))) {
        return;
      }
      for (String statement : statements.add(line)) {
        if (!succeeds(statement)) {
          break; // What follows on the line may depend on it.
        }
      }
    }
  }

  private boolean succeeds(String statement) {
    cancelled = false;
    try {
      err.println(TextTable.seconds(execute.applyAsDouble(statement)));
      return true;
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      if (cancelled) {
        err.println("Cancelled.");
      } else {
        Failures.report(e, err);
      }
      return false;
    }
  }

  /** Returns false if no job runs, and the signal then ends the program as usual. */
  private boolean cancel() {
    if (context.statusTracker().getActiveJobIds().length == 0) {
      return false;
    }
    cancelled = true;
    context.cancelAllJobs();
    return true;
  }
}
