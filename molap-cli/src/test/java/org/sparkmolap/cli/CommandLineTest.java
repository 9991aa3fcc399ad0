package org.sparkmolap.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.sparkmolap.testing.TestSpark;

/** Runs commands in this process, on a warehouse of its own for each test. */
abstract class CommandLineTest {
  @TempDir Path folder;

  record Result(int exitCode, String out, String err) {}

  @BeforeAll
  static void startSpark() {
    TestSpark.context();
  }

  List<String> csv(String sql) {
    return succeeds("sql", "--output=csv", sql).out().lines().toList();
  }

  Result succeeds(String... args) {
    Result result = run(args);
    assertThat(result.exitCode()).as(result.err()).isZero();
    return result;
  }

  Result run(String... args) {
    List<String> all = new ArrayList<>(List.of(args));
    all.add("--warehouse=" + folder.resolve("warehouse"));
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode =
        Molap.commandLine()
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(all.toArray(String[]::new));
    return new Result(exitCode, out.toString(), err.toString());
  }

  String write(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text).toString();
  }
}
