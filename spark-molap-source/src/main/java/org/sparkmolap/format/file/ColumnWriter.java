package org.sparkmolap.format.file;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.unsafe.types.UTF8String;
import org.apache.spark.unsafe.types.VariantVal;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.Limits;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.format.encoding.BlockBuilder;

/**
 * Takes a column's values apart into a block for each node of its type. A struct's block holds 0 or
 * NULL, and its fields have a value for each of those. An array's or map's holds its length.
 */
final class ColumnWriter {
  private final StoredColumn column;
  private final String name;
  private final ColumnWriter[] children;
  private final BlockBuilder block;
  private final Summarizer summarizer;

  ColumnWriter(StoredColumn column, String name) {
    this.column = column;
    this.name = name;
    this.children =
        column.children().stream()
            .map(child -> new ColumnWriter(child, name))
            .toArray(ColumnWriter[]::new);
    this.block = new BlockBuilder(column.kind());
    this.summarizer = new Summarizer(column);
  }

  StoredColumn column() {
    return column;
  }

  BlockBuilder block() {
    return block;
  }

  /** Summarizes the open block, and counts it towards the file. Call it once for each container. */
  ColumnSummary summarizeBlock() {
    return summarizer.add(block);
  }

  Stream<ColumnWriter> nodes() {
    return Stream.concat(Stream.of(this), Stream.of(children).flatMap(ColumnWriter::nodes));
  }

  /** Adds the file's summary of this field, and of those reached from it through structs. */
  void collectSummaries(Map<Integer, ColumnSummary> byField) {
    List<ColumnWriter> below = nodes().skip(1).toList();
    long bytesBelow = below.stream().mapToLong(node -> node.summarizer.bytesInMemory()).sum();
    byField.put(column.stream().field(), summarizer.total(bytesBelow));
    for (ColumnWriter child : children) {
      if (child.column.stream().part() == 0) {
        child.collectSummaries(byField);
      }
    }
  }

  /** Adds a value, and returns about how many bytes of memory it takes here. */
  long add(SpecializedGetters row, int ordinal) {
    if (row.isNullAt(ordinal)) {
      return addNull();
    }
    switch (column.kind()) {
      case BOOLEAN -> block.add(row.getBoolean(ordinal) ? 1 : 0);
      case BYTE -> block.add(row.getByte(ordinal));
      case SHORT -> block.add(row.getShort(ordinal));
      case INT -> block.add(row.getInt(ordinal));
      case LONG -> block.add(row.getLong(ordinal));
      case FLOAT -> block.add(Float.floatToRawIntBits(row.getFloat(ordinal)));
      case DOUBLE -> block.add(Double.doubleToRawLongBits(row.getDouble(ordinal)));
      case VOID -> block.addNull();
      case DECIMAL, WIDE_DECIMAL -> {
        if (column.kind() == Kind.WIDE_DECIMAL || !(row instanceof UnsafeRow)) {
          return addDecimal(row, ordinal);
        }
        block.add(row.getLong(ordinal));
      }
      case STRING -> {
        if (row instanceof UnsafeRow unsafe) {
          // The field holds the text's offset and length, so no object need be made for it.
          long field = unsafe.getLong(ordinal);
          return addBytes(
              unsafe.getBaseObject(), unsafe.getBaseOffset() + (field >> 32), (int) field);
        }
        return addBytes(row.getUTF8String(ordinal));
      }
      case BINARY -> {
        return addBytes(row.getBinary(ordinal));
      }
      case STRUCT -> {
        return addStruct(row.getStruct(ordinal, children.length));
      }
      case ARRAY -> {
        return addElements(row.getArray(ordinal));
      }
      case MAP -> {
        MapData map = row.getMap(ordinal);
        return addElements(map.keyArray(), map.valueArray());
      }
      case VARIANT -> {
        VariantVal variant = row.getVariant(ordinal);
        block.add(0);
        return children[0].addBytes(variant.getValue())
            + children[1].addBytes(variant.getMetadata());
      }
    }
    return Long.BYTES;
  }

  /** Puts the value that was at {@code order[i]} at i. */
  void reorder(int[] order) {
    int[] childOrder = column.kind().holdsElements() ? elementOrder(order) : order;
    block.reorder(order);
    for (ColumnWriter child : children) {
      child.reorder(childOrder);
    }
  }

  private int[] elementOrder(int[] order) {
    int[] starts = new int[order.length + 1];
    for (int i = 0; i < order.length; i++) {
      starts[i + 1] = starts[i] + (int) block.valueAt(i);
    }
    int[] elements = new int[starts[order.length]];
    int at = 0;
    for (int position : order) {
      for (int element = starts[position]; element < starts[position + 1]; element++) {
        elements[at++] = element;
      }
    }
    return elements;
  }

  private long addNull() {
    block.addNull();
    long bytes = Long.BYTES;
    if (!column.kind().holdsElements()) {
      for (ColumnWriter child : children) {
        bytes += child.addNull();
      }
    }
    return bytes;
  }

  private long addDecimal(SpecializedGetters row, int ordinal) {
    DecimalType type = (DecimalType) column.type();
    Decimal value = row.getDecimal(ordinal, type.precision(), type.scale());
    if (column.kind() == Kind.WIDE_DECIMAL) {
      return addBytes(SortKeys.ofWide(value, type));
    }
    boolean sameScale = value.scale() == type.scale();
    block.add(sameScale ? value.toUnscaledLong() : SortKeys.toLong(SortKeys.of(value, type)));
    return Long.BYTES;
  }

  private long addBytes(byte[] value) {
    return addBytes(UTF8String.fromBytes(value));
  }

  private long addBytes(UTF8String value) {
    return addBytes(value.getBaseObject(), value.getBaseOffset(), value.numBytes());
  }

  private long addBytes(Object base, long address, int length) {
    requireWithin(length, block.dataBytes(), Limits.VALUE_BYTES, "bytes");
    block.add(base, address, length);
    return Long.BYTES + (long) length;
  }

  private long addStruct(InternalRow struct) {
    block.add(0);
    long bytes = Long.BYTES;
    for (int field = 0; field < children.length; field++) {
      bytes += children[field].add(struct, field);
    }
    return bytes;
  }

  /** Adds an array's elements, or a map's keys and values. */
  private long addElements(ArrayData... arrays) {
    int length = arrays[0].numElements();
    requireWithin(length, children[0].block.count(), Limits.VALUE_ELEMENTS, "elements");
    block.add(length);
    long bytes = Long.BYTES;
    for (int child = 0; child < arrays.length; child++) {
      for (int element = 0; element < length; element++) {
        bytes += children[child].add(arrays[child], element);
      }
    }
    return bytes;
  }

  /** Earlier rows left at most {@link Limits#BUFFERED_BYTES} in a block; the rest is this row's. */
  private void requireWithin(int size, int inBlock, int limit, String unit) {
    if (size > limit || (long) inBlock + size > (long) limit + Limits.BUFFERED_BYTES) {
      throw SourceError.VALUE_TOO_LARGE.with(name, limit, unit).illegalArgument();
    }
  }
}
