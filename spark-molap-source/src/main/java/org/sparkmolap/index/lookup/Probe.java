package org.sparkmolap.index.lookup;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.index.LookupPriority;

/**
 * One task of {@link MolapLevelProbeExec}. It gathers the sorted keys into batches and searches for
 * each batch at once, so that a container is read about once however many keys it holds.
 */
final class Probe extends AbstractIterator<InternalRow> implements AutoCloseable {
  private static final int BATCH_KEYS = 1 << 15;

  private final PeekingIterator<InternalRow> input;
  private final LevelReader reader;
  private final Map<String, SQLMetric> metrics;
  private final SQLMetric outputRows;
  private final BoundReference key;
  private final UnsafeProjection owner;
  private final int appendedOrdinal;
  private final LookupKeys.Keys batch;
  private int partition;
  private @Nullable ScannedRows found;

  Probe(
      Iterator<InternalRow> input,
      StructType entry,
      LevelReader reader,
      Map<String, SQLMetric> metrics) {
    List<BoundReference> columns =
        IntStream.range(0, entry.size())
            .mapToObj(i -> new BoundReference(i, entry.fields()[i].dataType(), true))
            .toList();
    this.input = Iterators.peekingIterator(input);
    this.reader = reader;
    this.metrics = metrics;
    this.outputRows = requireNonNull(metrics.get(LookupMetrics.ROWS));
    this.key = columns.get(0);
    this.owner = UnsafeProjection.create(Seqs.from(columns.subList(1, columns.size())));
    this.appendedOrdinal = entry.size();
    this.batch = LookupKeys.Keys.of(key.dataType(), List.of());
    LookupPriority.SHARED.enter();
  }

  @Override
  protected @Nullable InternalRow computeNext() {
    while (true) {
      if (found != null) {
        if (found.hasNext()) {
          return emit(found.next());
        }
        endSearch();
      }
      if (!batch.keys().isEmpty() && batchEnds()) {
        found =
            reader.seek(
                partition,
                batch,
                (kind, amount) -> requireNonNull(metrics.get(kind.key())).add(amount));
      } else if (!input.hasNext()) {
        return endOfData();
      } else {
        InternalRow row = input.next();
        if (!row.getBoolean(appendedOrdinal)) {
          partition = row.getInt(appendedOrdinal + 1);
          batch.keys().add(InternalRow.copyValue(key.eval(row)));
        } else if (batch.includes(key.eval(row))) {
          return emit(row);
        }
      }
    }
  }

  /** Must be called once. */
  @Override
  public void close() {
    LookupPriority.SHARED.leave();
    endSearch();
  }

  /** A key's appended entries follow it, and must still find it in the batch. */
  private boolean batchEnds() {
    if (!input.hasNext()) {
      return true;
    }
    InternalRow next = input.peek();
    return next.getInt(appendedOrdinal + 1) != partition
        || (batch.keys().size() >= BATCH_KEYS && !batch.includes(key.eval(next)));
  }

  private InternalRow emit(InternalRow entry) {
    outputRows.add(1);
    return owner.apply(entry);
  }

  private void endSearch() {
    ScannedRows open = found;
    found = null;
    batch.keys().clear();
    if (open != null) {
      open.close();
    }
  }
}
