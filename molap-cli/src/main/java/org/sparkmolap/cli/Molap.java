package org.sparkmolap.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Help;
import picocli.CommandLine.IParameterExceptionHandler;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code bin/molap}. */
@Command(
    name = "molap",
    description = "Loads, queries and checks a spark-molap warehouse.",
    mixinStandardHelpOptions = true,
    versionProvider = Molap.Version.class,
    scope = ScopeType.INHERIT,
    usageHelpAutoWidth = true,
    subcommands = {Demo.class, Load.class, Sql.class, Inspect.class, Verify.class})
public final class Molap {
  private Molap() {}

  public static void main(String[] args) {
    Sessions.quietLog();
    CommandLine command = commandLine();
    if (printsToTerminal()) {
      command.setOut(Printable.writer(command.getOut()));
    }
    System.exit(command.execute(args));
  }

  /** Java has a console only if the input is a terminal too, so Linux is asked for the rest. */
  @SuppressWarnings("SystemConsoleNull") // Console.isTerminal is not in Java 17.
  private static boolean printsToTerminal() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/1"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException notLinux) {
      // From release 22 to 24, Java has a console for a pipe too.
      int release = Runtime.version().feature();
      return System.console() != null && (release < 22 || release > 24);
    }
  }

  static CommandLine commandLine() {
    CommandLine molap = new CommandLine(new Molap());
    IParameterExceptionHandler usual = molap.getParameterExceptionHandler();
    return molap
        .setParameterExceptionHandler(
            (failure, args) -> {
              // It repeats the argument, which a shell's * may have taken from a file's name.
              CommandLine command = failure.getCommandLine();
              command.setErr(Printable.writer(command.getErr()));
              return usual.handleParseException(failure, args);
            })
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        // Its colours would be shown as escapes, like any others.
        .setColorScheme(Help.defaultColorScheme(Help.Ansi.OFF))
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              Failures.report(failure, command.getErr());
              return ExitCode.SOFTWARE;
            });
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "spark-molap " + Molap.class.getPackage().getImplementationVersion(),
        "Spark " + org.apache.spark.package$.MODULE$.SPARK_VERSION()
      };
    }
  }
}
