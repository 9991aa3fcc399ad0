package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

/** Programs keep working: all that a release offered is still there. */
class ReleasedSurfaceIT {
  private static final Path HOME = Path.of(System.getProperty("molap.home"));

  @Test
  void everySettingProcedureColumnAndFlagIsStillOffered() throws IOException {
    List<String> released =
        Files.readAllLines(HOME.resolve("it-tests/src/test/released/surface.txt"));

    Set<String> offered = Surface.find(released);

    // At a release, this file takes the place of the recorded one.
    Files.write(HOME.resolve("it-tests/target/surface.txt"), offered);
    assertThat(released)
        .isNotEmpty()
        .filteredOn(line -> !offered.contains(line))
        .as("no longer offered")
        .isEmpty();
  }

  @Test
  void theJarsAndTheDataSourceKeepTheirNames() throws IOException {
    assertThat(HOME.resolve("spark-destage-join/target/spark-destage-join-0.1.0.jar")).exists();
    try (ZipFile bundle =
        new ZipFile(
            HOME.resolve("spark-molap-source/target/spark-molap-source-0.1.0-bundle.jar")
                .toFile())) {
      assertThat(
              bundle.getInputStream(
                  bundle.getEntry(
                      "META-INF/services/org.apache.spark.sql.sources.DataSourceRegister")))
          .hasContent("org.sparkmolap.catalog.MolapSource");
    }
  }
}
