package org.sparkmolap;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** A package may use those of earlier layers, and those beside it as long as no cycle arises. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("base", "partition"),
          List.of("join", "aggregate"),
          List.of("shuffle", "error", "store"),
          List.of("format"),
          List.of("table"),
          List.of("read", "write"),
          List.of("refresh", "feed"),
          List.of("phi", "cube", "index", "mirror"),
          List.of("procedure", "catalog"));

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(packages(LAYERS));

  @Test
  void noPackageUsesALaterLayer() {
    for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(trees(LAYERS.subList(layer, layer + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(trees(LAYERS.subList(layer + 1, LAYERS.size())))
          .check(PRODUCT);
    }
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("org.sparkmolap.(*)..").should().beFreeOfCycles().check(PRODUCT);
  }

  private static List<String> packages(List<List<String>> layers) {
    return layers.stream().flatMap(List::stream).map(name -> "org.sparkmolap." + name).toList();
  }

  private static String[] trees(List<List<String>> layers) {
    return packages(layers).stream().map(name -> name + "..").toArray(String[]::new);
  }
}
