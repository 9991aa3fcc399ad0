package org.sparkmolap.cube;

import java.util.List;
import java.util.Locale;
import org.sparkmolap.cube.array.Lattice;
import org.sparkmolap.cube.array.ParallelMethod;

/**
 * A cube as its user declared it.
 *
 * @param dimensions SQL expressions
 * @param measures SQL calls of aggregate functions
 * @param maxDimensions the most dimensions of a stored cuboid other than the base cuboid
 */
public record CubeDefinition(
    List<String> dimensions, List<String> measures, ParallelMethod method, int maxDimensions) {

  /** Each has a count in the cube's state. */
  private static final int MAX_CUBOIDS = 1 << 16;

  Lattice lattice() {
    return new Lattice(dimensions.size(), maxDimensions, 0);
  }

  /**
   * @throws Refusal if the counts alone rule the cube out
   */
  void check() {
    int count = dimensions.size();
    if (count < 1 || count > Lattice.MAX_DIMENSIONS) {
      throw new Refusal(
          "it has %d dimensions. Give 1 to %d.".formatted(count, Lattice.MAX_DIMENSIONS));
    }
    if (measures.isEmpty()) {
      throw new Refusal("it has no measure. Give at least one, such as count(*).");
    }
    if (maxDimensions < 0) {
      throw new Refusal("max_dimensions is negative. Give 0 or more.");
    }
    long cuboids = lattice().size();
    if (cuboids > MAX_CUBOIDS) {
      throw new Refusal(
          String.format(
              Locale.ROOT,
              "it would have %,d cuboids, and the limit is %,d. Leave out dimensions, or pass a lower max_dimensions.",
              cuboids,
              MAX_CUBOIDS));
    }
  }
}
