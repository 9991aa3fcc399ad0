package org.sparkmolap.cube.array;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One array that holds every cuboid of a cube. A new dimension value adds a subarray with the next
 * history value, and moves no cell. A cell lies in the youngest subarray among its subscripts'.
 *
 * <p>First one thread {@linkplain #dump dumps} the facts. Then a {@link ParallelMethod} processes
 * the subarrays, once. Then the cells are read.
 */
public final class ExtendibleArray {
  /** The value of a dimension that has been aggregated away. It is not null, which is a value. */
  public static final Object ALL = Marker.ALL;

  /** What a dimension value costs beyond its cells: itself, its map entry and its subarray. */
  public static final int BYTES_PER_VALUE = 280;

  private enum Marker {
    ALL
  }

  private final Lattice lattice;
  private final CellState state;
  private final LongConsumer memory;
  private final Axis[] axes;
  private final List<Subarray> subarrays = new ArrayList<>();

  // Scratch space of dump and updateFir, which never run at the same time as each other.
  private final int[] subscripts;
  private final long[] address;

  /**
   * An array with no facts.
   *
   * @param memory is told, from any thread, the bytes about to be taken or (negative) just freed;
   *     it refuses by throwing
   */
  public ExtendibleArray(Lattice lattice, CellState state, LongConsumer memory) {
    this.lattice = lattice;
    this.state = state;
    this.memory = memory;
    axes = new Axis[lattice.dimensions()];
    Arrays.setAll(axes, d -> new Axis());
    subscripts = new int[axes.length];
    address = new long[axes.length + 1];
    subarrays.add(new Subarray(Subarray.NO_DIMENSION, new Pattern(subscripts), state, memory));
  }

  /**
   * Adds a fact to its cell, extending the array for each value that is new.
   *
   * @param values compared with {@code equals}; only a pinned dimension may be {@link #ALL}
   * @param fact adds itself to the cell's state, given the words and where the state starts
   */
  public void dump(@Nullable Object[] values, ObjIntConsumer<long[]> fact) {
    for (int d = 0; d < axes.length; d++) {
      int known = axes[d].find(values[d]);
      subscripts[d] = known >= 0 ? known : extend(d, values[d]);
    }
    Subarray subarray = subarrayOf(subscripts);
    int at = subarray.stateAt(subscripts, address);
    fact.accept(subarray.cells().words(), at);
  }

  /** The history value of the youngest subarray. */
  public int maxHistory() {
    return subarrays.size() - 1;
  }

  /**
   * Aggregates a subarray's base cells and intermediate results along its extended dimension, into
   * the intermediate results of older subarrays. Call it for one subarray at a time, youngest
   * first.
   */
  public void updateFir(int history) {
    Subarray source = subarrays.get(history);
    if (history == 0 || lattice.isPinned(source.dimension())) {
      return;
    }
    SparseCells cells = source.cells();
    long[] words = cells.words();
    for (int cell = 0; cell < cells.end(); cell += cells.stride()) {
      source.pattern().decode(words, cell, subscripts);
      subscripts[source.dimension()] = 0;
      Subarray target = subarrayOf(subscripts);
      int at = target.stateAt(subscripts, address);
      state.merge(words, cell + source.pattern().words(), target.cells().words(), at);
    }
  }

  /** Computes a subarray's dependent cells: on any thread, after its {@link #updateFir}. */
  public void computeDc(int history) {
    subarrays.get(history).computeDc(lattice, memory);
  }

  /** A cursor before the first filled cell of a subarray. */
  public Cursor cells(int history) {
    return new Cursor(subarrays.get(history));
  }

  /** Frees a subarray's cells, once they have been read. */
  public void discard(int history) {
    subarrays.get(history).cells().clear();
  }

  static int cuboidOf(int[] subscripts) {
    int cuboid = 0;
    for (int d = 0; d < subscripts.length; d++) {
      cuboid |= subscripts[d] == 0 ? 0 : 1 << d;
    }
    return cuboid;
  }

  private int extend(int dimension, @Nullable Object value) {
    memory.accept(BYTES_PER_VALUE);
    Pattern pattern = subarrays.get(maxHistory()).pattern();
    int subscript = axes[dimension].append(value, subarrays.size());
    if (!pattern.fits(dimension, subscript)) {
      pattern = new Pattern(Arrays.stream(axes).mapToInt(Axis::highestSubscript).toArray());
    }
    subarrays.add(new Subarray(dimension, pattern, state, memory));
    return subscript;
  }

  private Subarray subarrayOf(int[] cell) {
    int history = 0;
    for (int d = 0; d < cell.length; d++) {
      history = Math.max(history, axes[d].history(cell[d]));
    }
    return subarrays.get(history);
  }

  /** Reads the filled cells of one subarray. */
  public final class Cursor {
    private final Pattern pattern;
    private final SparseCells cells;
    private final int[] current = new int[axes.length];
    private int cell;

    private Cursor(Subarray subarray) {
      pattern = subarray.pattern();
      cells = subarray.cells();
      cell = -cells.stride();
    }

    /** Moves to the next cell, if there is one. */
    public boolean next() {
      if (cell + cells.stride() >= cells.end()) {
        return false;
      }
      cell += cells.stride();
      pattern.decode(cells.words(), cell, current);
      return true;
    }

    /** The set of dimensions that are not ALL. */
    public int cuboid() {
      return cuboidOf(current);
    }

    public @Nullable Object value(int dimension) {
      return axes[dimension].value(current[dimension]);
    }

    public long[] words() {
      return cells.words();
    }

    /** Where the cell's state starts in {@link #words()}. */
    public int stateAt() {
      return cell + pattern.words();
    }
  }
}
