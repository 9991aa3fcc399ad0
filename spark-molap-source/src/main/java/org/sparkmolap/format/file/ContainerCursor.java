package org.sparkmolap.format.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.encoding.BlockReader;
import org.sparkmolap.format.encoding.IntegerDecoder;
import org.sparkmolap.format.vector.StoredVector;

/**
 * Steps through chosen containers of one file after another, and decodes columns of them on demand.
 * It keeps its vectors and buffers throughout.
 */
public final class ContainerCursor {
  private final ColumnReader[] columns;
  private final List<StreamId> streams;
  private final StreamReader cellStream = new StreamReader(StreamId.CELLS, false, this);
  private final BlockReader cells = new BlockReader(false, new IntegerDecoder());
  private final IntegerDecoder decoder = new IntegerDecoder(this::cells);
  private long cellsReadAt = -1;

  private @Nullable DataFileReader file;
  private int[] containers = {};
  private int position = -1;
  private long turn;
  private long fileTurn;

  /** Takes columns, or fields reached through structs alone, with their {@link FieldIds}. */
  public ContainerCursor(List<StructField> fields) {
    this.streams =
        Stream.concat(
                Stream.of(StreamId.CELLS),
                fields.stream()
                    .flatMap(field -> StoredColumn.of(field).nodes())
                    .map(StoredColumn::stream))
            .distinct()
            .toList();
    this.columns =
        fields.stream()
            .map(field -> new ColumnReader(StoredColumn.of(field), this))
            .toArray(ColumnReader[]::new);
  }

  /** Moves to before the first of some ascending containers. The caller closes the file. */
  public void start(DataFileReader newFile, int[] newContainers) {
    file = newFile;
    containers = newContainers;
    position = -1;
    fileTurn++;
  }

  /** Moves to the next container, if there is one. */
  public boolean next() {
    turn++;
    position = Math.min(position + 1, containers.length);
    return position < containers.length;
  }

  /** The ordinal in its file of the current container. */
  public int container() {
    return container(0);
  }

  public int rows() {
    return file().rows(container());
  }

  /** The vector that {@link #read} fills for a column. */
  public StoredVector vector(int column) {
    return columns[column].vector();
  }

  /**
   * Decodes some rows of a column of the current container, so that row {@code rows[i]} is at i.
   *
   * @param rows ascending; not looked at if all are selected
   */
  public StoredVector read(int column, int[] rows, int selected) throws IOException {
    columns[column].read(rows(), rows, selected);
    return vector(column);
  }

  /** All that it may read. */
  List<StreamId> streams() {
    return streams;
  }

  DataFileReader file() {
    return requireNonNull(file);
  }

  IntegerDecoder decoder() {
    return decoder;
  }

  int container(int ahead) {
    return containers[position + ahead];
  }

  int containersLeft() {
    return containers.length - position;
  }

  long turn() {
    return turn;
  }

  long fileTurn() {
    return fileTurn;
  }

  private long[] cells(int count) {
    if (count != rows()) {
      throw cellStream.corrupt("chunk offsets are out of place");
    }
    if (cellsReadAt != turn) {
      try {
        cellStream.open(cells, count);
      } catch (IOException e) {
        throw new UncheckedIOException(e.getMessage(), e);
      }
      cells.selectAll();
      cellsReadAt = turn;
    }
    return cells.values();
  }
}
