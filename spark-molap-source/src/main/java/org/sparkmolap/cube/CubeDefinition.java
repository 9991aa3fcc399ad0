package org.sparkmolap.cube;

import java.util.List;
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

  Lattice lattice() {
    return new Lattice(dimensions.size(), maxDimensions, 0);
  }
}
