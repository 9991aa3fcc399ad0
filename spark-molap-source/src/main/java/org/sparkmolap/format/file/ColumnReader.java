package org.sparkmolap.format.file;

import java.io.IOException;
import java.util.Arrays;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.Limits;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.format.encoding.BlockReader;
import org.sparkmolap.format.vector.BytesVector;
import org.sparkmolap.format.vector.LongVector;
import org.sparkmolap.format.vector.NestedVector;
import org.sparkmolap.format.vector.StoredVector;

/**
 * Puts together what a {@link ColumnWriter} took apart. It touches a block only when it is read.
 */
final class ColumnReader {
  private static final int[] ALL = {};

  private final StoredColumn column;
  private final StreamReader stream;
  private final ColumnReader[] children;
  private final BlockReader block;
  private final StoredVector vector;
  private long openedAt = -1;

  /** For arrays and maps: where each one's elements start, and at the end how many there are. */
  private int[] starts = {};

  private int[] selectedStarts = {};

  ColumnReader(StoredColumn column, ContainerCursor cursor) {
    this.column = column;
    this.stream = new StreamReader(column.stream(), column.kind().holdsBytes(), cursor);
    this.children =
        column.children().stream()
            .map(child -> new ColumnReader(child, cursor))
            .toArray(ColumnReader[]::new);
    this.block = new BlockReader(column.kind().holdsBytes(), cursor.decoder());
    this.vector =
        switch (column.kind()) {
          case STRING, BINARY, WIDE_DECIMAL -> new BytesVector(column.type());
          case STRUCT, ARRAY, MAP, VARIANT ->
              new NestedVector(
                  column.type(),
                  Arrays.stream(children).map(ColumnReader::vector).toArray(StoredVector[]::new));
          default -> new LongVector(column.type());
        };
  }

  StoredVector vector() {
    return vector;
  }

  /**
   * Fills the vector from the cursor's container.
   *
   * @param count the values and NULLs that the block must hold
   * @param positions ascending; not looked at if all are selected
   */
  void read(int count, int[] positions, int selected) throws IOException {
    if (openedAt != stream.turn()) {
      open(count);
      openedAt = stream.turn();
    }
    block.select(positions, selected);
    vector.setNulls(block.nulls(), selected);
    if (vector instanceof LongVector longs) {
      longs.setValues(block.values());
    } else if (vector instanceof BytesVector bytes) {
      require(
          bytes.set(block.entries(), block.values(), selected), "a code is not in its dictionary");
    } else if (column.kind().holdsElements()) {
      readElements(count, positions, selected);
    } else {
      for (ColumnReader child : children) {
        child.read(count, positions, selected);
      }
    }
  }

  private void open(int count) throws IOException {
    stream.open(block, count);
    if (column.kind().holdsElements()) {
      findStarts(count);
    } else if (column.kind() == Kind.WIDE_DECIMAL && block.nullCount() < count) {
      int[] offsets = block.entries().offsets();
      for (int entry = 0; entry < block.entries().size(); entry++) {
        require(
            offsets[entry + 1] - offsets[entry] == SortKeys.WIDE_BYTES, "a decimal is cut short");
      }
    }
  }

  private void findStarts(int count) {
    block.selectAll();
    long[] lengths = block.values();
    starts = starts.length > count ? starts : new int[lengths.length + 1];
    for (int i = 0; i < count; i++) {
      require(
          lengths[i] >= 0 && lengths[i] <= Limits.BLOCK_VALUES - starts[i], "an array is too long");
      starts[i + 1] = starts[i] + (int) lengths[i];
    }
  }

  private void readElements(int count, int[] positions, int selected) throws IOException {
    if (selected < count) {
      selectedStarts = selectedStarts.length >= selected ? selectedStarts : new int[starts.length];
      for (int i = 0; i < selected; i++) {
        selectedStarts[i] = starts[positions[i]];
      }
    }
    ((NestedVector) vector).setElements(selected < count ? selectedStarts : starts, block.values());
    for (ColumnReader child : children) {
      child.read(starts[count], ALL, starts[count]);
    }
  }

  private void require(boolean holds, String otherwise) {
    if (!holds) {
      throw stream.corrupt(otherwise);
    }
  }
}
