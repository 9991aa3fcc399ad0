package org.sparkmolap.bench;

import org.sparkmolap.bench.chunks.ContainersBench;
import org.sparkmolap.bench.chunks.FlightsBench;
import org.sparkmolap.bench.chunks.LargeWriteBench;
import org.sparkmolap.bench.chunks.PackingsBench;
import org.sparkmolap.bench.chunks.SlicesBench;
import org.sparkmolap.bench.index.LookupBench;
import org.sparkmolap.bench.index.ReorganizeBench;
import org.sparkmolap.bench.join.MemoryJoinBench;
import org.sparkmolap.bench.join.PacketsBench;
import org.sparkmolap.bench.join.SpillingJoinBench;
import org.sparkmolap.bench.store.MetadataBench;
import org.sparkmolap.bench.store.StoreBench;
import org.sparkmolap.bench.suite.LivingBench;
import org.sparkmolap.bench.suite.MirrorsBench;
import org.sparkmolap.bench.suite.SuiteCommand;
import org.sparkmolap.cli.Sessions;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code bin/bench}. Each benchmark is a subcommand. */
@Command(
    name = "bench",
    description = "Measures spark-molap beside other engines.",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    scope = ScopeType.INHERIT,
    subcommands = {
      // One on each line.
      SuiteCommand.TpchCommand.class,
      SuiteCommand.TpcdsCommand.class,
      LivingBench.class,
      MirrorsBench.class,
      CommandLine.HelpCommand.class,
      AggregateBench.class,
      CommitsBench.class,
      MetadataBench.class,
      StoreBench.class,
      CubeArrayBench.class,
      CubeBench.class,
      LookupBench.class,
      ReorganizeBench.class,
      ContainersBench.class,
      FlightsBench.class,
      LayoutBench.class,
      LargeWriteBench.class,
      PackingsBench.class,
      SlicesBench.class,
      MemoryJoinBench.class,
      PacketsBench.class,
      SpillingJoinBench.class,
    })
public final class Bench {
  private Bench() {}

  public static void main(String[] args) {
    Sessions.quietLog();
    System.exit(
        new CommandLine(new Bench()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }
}
