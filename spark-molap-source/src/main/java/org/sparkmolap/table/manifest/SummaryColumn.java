package org.sparkmolap.table.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.DistinctSketch;
import org.sparkmolap.format.encoding.ByteSink;
import org.sparkmolap.format.encoding.ByteSource;
import org.sparkmolap.format.encoding.ByteStrings;
import org.sparkmolap.format.encoding.IntegerDecoder;
import org.sparkmolap.format.encoding.IntegerEncoder;

/**
 * The summaries of one field for all that a manifest lists. They share one sketch, which would
 * otherwise take nine tenths of the space. So a single file's count of distinct values is an upper
 * bound.
 */
final class SummaryColumn {
  private static final long ABSENT = -1;

  private final byte[] stored;
  private final long[] rows;
  private final String file;
  private volatile SoftReference<@Nullable ColumnSummary[]> decoded = new SoftReference<>(null);

  SummaryColumn(byte[] stored, long[] rows, String file) {
    this.stored = stored;
    this.rows = rows;
    this.file = file;
  }

  @Nullable ColumnSummary get(int position) {
    @Nullable ColumnSummary[] summaries = decoded.get();
    if (summaries == null) {
      summaries = decode();
      decoded = new SoftReference<>(summaries);
    }
    return summaries[position];
  }

  static byte[] encode(List<Totals> listed, int field) {
    List<ColumnSummary> summaries = listed.stream().map(one -> one.summary(field)).toList();
    ByteSink out = new ByteSink();
    IntegerEncoder.write(
        listed.stream()
            .mapToLong(
                one -> one.summaries().get(field) == null ? ABSENT : one.summary(field).nulls())
            .toArray(),
        out);
    IntegerEncoder.write(summaries.stream().mapToLong(ColumnSummary::bytes).toArray(), out);
    ByteStrings.write(summaries.stream().map(ColumnSummary::lower).toArray(byte[][]::new), out);
    ByteStrings.write(summaries.stream().map(ColumnSummary::upper).toArray(byte[][]::new), out);
    ByteStrings.write(summaries.stream().map(SummaryColumn::order).toArray(byte[][]::new), out);
    byte[] sketch = Totals.of(listed, Set.of(field)).summary(field).sketch();
    out.writeByte(sketch == null ? 0 : 1);
    if (sketch != null) {
      // As a sequence, the sketch of a few values takes a few bytes.
      IntegerEncoder.write(
          IntStream.range(0, sketch.length).mapToLong(i -> sketch[i]).toArray(), out);
    }
    return out.toArray();
  }

  private static byte @Nullable [] order(ColumnSummary summary) {
    return summary.order() == null ? null : summary.order().getBytes(UTF_8);
  }

  private @Nullable ColumnSummary[] decode() {
    ByteSource in = ByteSource.copyOf(stored, file);
    IntegerDecoder decoder = new IntegerDecoder();
    long[] nulls = decoder.read(in, rows.length);
    long[] bytes = decoder.read(in, rows.length);
    byte[][] lowers = ByteStrings.read(in, rows.length);
    byte[][] uppers = ByteStrings.read(in, rows.length);
    byte[][] orders = ByteStrings.read(in, rows.length);
    byte[] sketch =
        in.readCount(1) == 0
            ? null
            : Bytes.toArray(Longs.asList(decoder.read(in, DistinctSketch.REGISTERS)));
    @Nullable ColumnSummary[] summaries = new ColumnSummary[rows.length];
    for (int i = 0; i < rows.length; i++) {
      if (nulls[i] != ABSENT) {
        in.require(nulls[i] >= 0 && nulls[i] <= rows[i], "a count of NULLs is out of range");
        summaries[i] =
            new ColumnSummary(
                rows[i] - nulls[i],
                nulls[i],
                bytes[i],
                lowers[i],
                uppers[i],
                orders[i] == null ? null : new String(orders[i], UTF_8),
                nulls[i] < rows[i] ? sketch : null);
      }
    }
    return summaries;
  }
}
