package org.sparkmolap.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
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
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Molap())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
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
